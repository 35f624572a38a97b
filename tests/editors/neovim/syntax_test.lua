local t = require("harness")

---@param editor Editor
local function fold_at_step(editor)
  t.eventually(function()
    editor:type("9GzM")
    t.equal(editor:get("{ vim.fn.foldclosed(9), vim.fn.foldclosedend(9) }"), { 9, 11 })
  end)
end

t.test("highlighting and folds come from the server until the parser is built", function(editor)
  editor:start()
  for position, kind in pairs({ ["0, 3"] = "comment", ["2, 2"] = "keyword" }) do
    editor:becomes(("vim.lsp.semantic_tokens.get_at_pos(0, %s)[1].type"):format(position), kind)
  end
  fold_at_step(editor)
end)

t.test("one command builds the parser, which then highlights and folds with no server", function(editor)
  local captures = "vim.iter(vim.treesitter.get_captures_at_pos(0, %s)):map(function(c) return c.capture end):join(' ')"
  local function check_tree()
    editor:lua("vim.treesitter.get_parser():parse()")
    t.contains(editor:get(captures:format("2, 2")), "keyword")
    t.contains(editor:get(captures:format("8, 0")), "label")
    fold_at_step(editor)
  end
  local no_server = { config = { server = "./absent" } }
  editor:start(no_server)
  editor:command("Liffig build")
  editor:await_notice("the parser is built")
  check_tree()
  editor:stop()
  editor:start(no_server)
  check_tree()
  editor:command("checkhealth liffig")
  t.contains(editor:get(t.TEXT), "The highlights query fits it")
end)

t.test("a compiler that fails is reported, and leaves no parser", function(editor)
  editor:start({ env = { CC = "false" } })
  editor:command("Liffig build")
  editor:await_notice("the parser was not built: false failed")
  t.equal(editor:get("require('liffig.parser').is_available()"), false)
end)

t.test("lines are indented as they are typed, with no server", function(editor)
  local program = {
    "def double(k) = 2*k",
    "Start: n >= 0 &",
    "   m = 0",
    "   & k = 0",
    "  if n = 0 -> goto H",
    "   | n > 0 -> m := 1;",
    "     k := 2; goto Start",
    "  fi",
    "A: n > 0",
    "  ...",
    "B: a[0..n) = 0",
    "H: true",
    "  return",
    "{A} n > 1;",
    "    --n {A}",
    "{A} n = 1 {H}",
  }
  editor:start({ file = "empty.liffig", config = { server = "./absent" } })
  editor:type("i" .. table.concat(vim.tbl_map(vim.trim, program), "<CR>") .. "<Esc>")
  t.equal(editor:get(t.TEXT), table.concat(program, "\n"))
end)

t.test("indenting agrees with the formatter", function(editor)
  editor:start({ file = "empty.liffig", config = { server = "./absent" } })
  local examples = vim.fn.glob(t.repository .. "/examples/**/*.liffig", true, true)
  assert(#examples > 0)
  for _, example in ipairs(vim.list_extend(examples, vim.fn.glob("tests/editors/typed/*.liffig", true, true))) do
    local lines = vim.split(t.formatted(table.concat(vim.fn.readfile(example), "\n")), "\n")
    editor:lua("vim.api.nvim_buf_set_lines(0, 0, -1, true, ...)", vim.tbl_map(vim.trim, lines))
    editor:type("gg=G")
    t.equal(editor:get(t.TEXT), table.concat(lines, "\n"))
  end
end)

t.test("every operator that carries a formula on is indented as `&` is", function(editor)
  editor:start({ file = "empty.liffig", config = { server = "./absent" } })
  local lines = { "S: p" }
  for _, operator in ipairs(editor:get("require('liffig.words').continuing")) do
    vim.list_extend(lines, { "   " .. operator .. " p " .. operator, "   p" })
  end
  assert(#lines > 50)
  table.insert(lines, "  ++n; goto S")
  editor:lua("vim.api.nvim_buf_set_lines(0, 0, -1, true, ...)", vim.tbl_map(vim.trim, lines))
  editor:type("gg=G")
  t.equal(editor:get(t.TEXT), table.concat(lines, "\n"))
end)

t.test("a line is commented out", function(editor)
  editor:start()
  editor:type("2Ggcc")
  t.equal(editor:get("vim.fn.getline(2)"), "// S: x >= 0")
end)

t.test("snippet edits become plain, and their first stop is found among other edits", function(editor)
  local function edit(line, from, to, text, format)
    local range = { start = { line = line, character = from }, ["end"] = { line = line, character = to } }
    return { range = range, newText = text, insertTextFormat = format }
  end
  editor:start()
  t.equal(editor:lua("return { require('liffig.snippets').expand(...) }", [[$0{A\} \$ ${2:b} ${1:{c\}}}]]), {
    "{A} $ b {c}}",
    "{A} $ b ",
  })
  local edits = { edit(4, 6, 6, "𝑥 ${0:...}", 2), edit(1, 0, 0, "a\r\nb\r\n"), edit(4, 0, 2, "four") }
  local stop = editor:lua("return require('liffig.snippets').make_plain(...)", edits, "utf-16")
  t.equal(stop, { line = 6, character = 11 })
end)
