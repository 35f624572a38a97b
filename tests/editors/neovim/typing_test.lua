-- Programs are typed key by key, through the same queue as a terminal's keys.

local t = require("harness")

local PAUSE_MS = 600
local STATUS = "require('liffig').statusline()"
local HINTS = "vim.tbl_map(function(hint) return hint.inlay_hint.label end, vim.lsp.inlay_hint.get({ bufnr = 0 }))"
local CODES = "vim.tbl_map(function(found) return found.lnum + 1 .. ' ' .. found.code end, vim.diagnostic.get(0))"

---@class Typist
---@field name string
---@field pauses? boolean between keys, and for longer before each Enter
---@field indents? boolean

---@type Typist
local FAST = { name = "fast" }
---@type Typist
local SLOW = { name = "with pauses", pauses = true }
---@type Typist
local INDENTING = { name = "with the typist's own indentation", indents = true }

---@param editor Editor
---@param keys string
local function press(editor, keys)
  vim.rpcrequest(editor.channel, "nvim_input", keys)
end

---@param editor Editor
---@param text string
---@param typist Typist
local function write(editor, text, typist)
  for key in (typist.indents and text or text:gsub("\n +", "\n")):gmatch(".") do
    if typist.pauses then
      vim.wait(key == "\n" and PAUSE_MS or 10)
    end
    press(editor, ({ ["\n"] = "<CR>", ["<"] = "<lt>" })[key] or key)
  end
end

---@param path string
---@return string
local function read(path)
  return table.concat(vim.fn.readfile(path), "\n")
end

---@param editor Editor
local function start_empty(editor)
  editor:start({ file = "typed.liffig" })
  editor:comes_to_contain(STATUS, "proved")
end

---@param editor Editor
local function await_proof(editor)
  editor:comes_to_contain(STATUS, "✓")
  editor:becomes(CODES, {})
end

---Opens the menu of actions, and types the number of one.
---@param editor Editor
---@param title string
local function choose(editor, title)
  editor:lua([[
    _G.menu, _G.show_menu = nil, _G.show_menu or vim.ui.select
    vim.ui.select = function(choices, ...)
      _G.menu = vim.tbl_map(function(choice) return choice.action.title end, choices)
      return _G.show_menu(choices, ...)
    end
  ]])
  press(editor, "gra")
  editor:becomes("_G.menu ~= nil", true)
  local number = vim.iter(ipairs(editor:get("_G.menu"))):find(function(_, offered)
    return vim.startswith(offered, title)
  end)
  press(editor, assert(number, title .. " is not offered") .. "<CR>")
end

---@param editor Editor
---@param text string
local function go_to(editor, text)
  press(editor, "G$/\\V")
  write(editor, text, FAST)
  press(editor, "<CR>")
end

---@param editor Editor
---@param typist Typist
local function follow_tutorial(editor, typist)
  local shown, programs = nil, 0
  for _, line in ipairs(vim.fn.readfile("docs/tutorial.md")) do
    local old, new = line:match("^%- Replace `(.-)` by `(.-)`")
    local place, title = line:match("^%- At `(.-)`, choose %*%*(.-)%*%*")
    if vim.startswith(line, "# Second part") then
      break -- That part derives another program.
    elseif vim.startswith(line, "```liffig") then
      shown = {}
    elseif shown and line ~= "```" then
      table.insert(shown, line)
    elseif shown then
      if programs == 0 then
        press(editor, "i")
        write(editor, table.concat(shown, "\n"), typist)
        press(editor, "<Esc>")
      end
      editor:becomes(t.TEXT, table.concat(shown, "\n"))
      shown, programs = nil, programs + 1
    elseif old then
      go_to(editor, old)
      press(editor, #old .. "s")
      write(editor, new, typist)
      press(editor, "<Esc>")
      editor:comes_to_contain(t.TEXT, new)
    elseif place then
      editor:becomes(("not %s:find('·')"):format(STATUS), true)
      local before = editor:get(t.TEXT)
      go_to(editor, place)
      choose(editor, title)
      t.eventually(function()
        assert(editor:get(t.TEXT) ~= before, title .. " has changed nothing")
      end)
    end
  end
  assert(programs > 1)
end

---@param path string
---@param typists Typist[]
local function test_typing(path, typists)
  for _, typist in ipairs(typists) do
    t.test(("%s is typed %s"):format(vim.fs.basename(path), typist.name), function(editor)
      start_empty(editor)
      press(editor, "i")
      write(editor, read(path), typist)
      press(editor, "<Esc>")
      editor:becomes(t.TEXT, t.formatted(read(path)))
      await_proof(editor)
      press(editor, "u")
      editor:becomes(t.TEXT, "")
    end)
  end
end

for _, typist in ipairs({ FAST, SLOW }) do
  t.test("the tutorial is typed " .. typist.name, function(editor)
    start_empty(editor)
    follow_tutorial(editor, typist)
    await_proof(editor)
  end)
end

if vim.env.LIFFIG_PAPER then
  test_typing(vim.env.LIFFIG_PAPER .. "/listings/egyptian.liffig", { FAST, SLOW, INDENTING })
end
test_typing("tests/editors/typed/segments.liffig", { FAST, SLOW, INDENTING })
test_typing("tests/editors/typed/procedures.liffig", { FAST, SLOW })
test_typing("tests/editors/typed/triples.liffig", { FAST, INDENTING })

t.test("a line is in its column before it is ended", function(editor)
  start_empty(editor)
  press(editor, "i")
  for _, step in ipairs({
    { "S: true\nif", "  if" },
    { " x>0 -> goto done\n|", "   |" },
    { " x <= 0 -> ...\nfi", "  fi" },
    { "\nA: true\ndone: t", "done: t" },
    { "rue\nreturn", "  return" },
  }) do
    write(editor, step[1], FAST)
    editor:becomes("vim.fn.getline('.')", step[2])
  end
  editor:becomes("vim.fn.getline(2)", "  if x > 0 -> goto done")
end)

t.test("with format_on_type off, spaces stay as they are typed", function(editor)
  editor:start({ file = "typed.liffig", config = { server = t.server, format_on_type = false } })
  editor:comes_to_contain(STATUS, "proved")
  press(editor, "iS: x>0<CR>goto H<CR>H: x>0<Esc>")
  await_proof(editor)
  t.equal(editor:get(t.TEXT), "S: x>0\n  goto H\nH: x>0")
end)

t.test("the line being typed is not scolded until the typist pauses or leaves it", function(editor)
  vim.fn.writefile({ "S: x > 0", "  goto H", "H: x > 0", "B: true", "  goto Gone" }, editor.home .. "/held.liffig")
  editor:start({ file = "held.liffig" })
  editor:comes_to_contain(STATUS, "1/2 proved")
  local before = editor:get(CODES)
  -- A pause is over only when this test says so.
  editor:lua([[
    local timer = getmetatable(vim.uv.new_timer()).__index
    local start = timer.start
    timer.start = function(self, delay, interval, callback)
      _G.pause = delay == 1000 and callback or _G.pause
      return delay == 1000 and 0 or start(self, delay, interval, callback)
    end
  ]])
  local function is_held_back()
    editor:becomes("require('liffig.status').current(1) and require('liffig.status').current(1).state", "done")
    editor:becomes(t.SIGNS, "(2✗) (5…)")
    t.equal({ editor:get(CODES), editor:get(STATUS) }, { before, "· checking" })
    editor:becomes(HINTS, {})
  end
  local function is_shown()
    editor:becomes(t.SIGNS, "2✗ 5…")
    editor:becomes(("vim.list_contains(%s, '2 false-triple')"):format(CODES), true)
    editor:becomes(HINTS, { " ◂ x = 1 gives x = 0, so x > 0 fails" })
  end
  press(editor, "2GI--x; ")
  is_held_back()
  editor:lua("_G.pause()")
  is_shown()
  press(editor, "skip; ")
  is_held_back()
  press(editor, "<Down>")
  is_shown()
end)

t.test("a buffer that is renamed with :file goes on being checked", function(editor)
  vim.fn.writefile({ "S: x > 0", "  goto H", "H: x > 0" }, editor.home .. "/old.liffig")
  editor:start({ file = "old.liffig" })
  editor:await_status("✓ 1/1 proved")
  press(editor, ":file new.liffig<CR>G$r1")
  editor:await_status("✗ 0/1 proved, 1 false")
  editor:becomes(t.SIGNS, "2✗")
  editor:becomes(CODES, { "2 false-triple" })
  press(editor, ":file third.liffig | file old.liffig<CR>r0")
  editor:await_status("✓ 1/1 proved")
  editor:becomes(CODES, {})
end)
