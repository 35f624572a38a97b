local t = require("harness")

---The Lua block of the manual that has this text in it.
---@param text string
---@return string
local function instructions(text)
  for block in table.concat(vim.fn.readfile("docs/editors.md"), "\n"):gmatch("```lua\n(.-)```") do
    if block:find(text, 1, true) then
      return block
    end
  end
  error("docs/editors.md has no instructions with " .. text)
end

---A repository that has the plugin and no build.
---@param editor Editor
---@return string init
local function unbuilt_checkout(editor)
  local editors = editor.home .. "/checkout/editors"
  vim.fn.mkdir(editors, "p")
  t.equal(vim.system({ "cp", "-R", t.plugin, editors }):wait().code, 0)
  return ("vim.opt.runtimepath:append(%q)"):format(editors .. "/neovim")
end

t.test("the instructions for native packages work, with the checkout's own server", function(editor)
  local packages = editor.home .. "/data/nvim/site/pack/liffig/opt"
  vim.fn.mkdir(packages, "p")
  assert(vim.uv.fs_symlink(t.repository, packages .. "/liffig"))
  editor:start({ init = instructions("packadd"), config = {}, env = { PATH = editor.home } })
  editor:await_status(t.UNFINISHED)
end)

t.test("the instructions for lazy.nvim work when the repository's root is added and configured", function(editor)
  local manager = [[
    local spec = %s
    vim.go.loadplugins = false
    vim.cmd("filetype plugin indent on")
    vim.opt.runtimepath:append(%q)
    spec.config({ dir = %q })
  ]]
  editor:start({ init = manager:format(instructions("plugin.dir"), t.repository, t.repository) })
  editor:await_status(t.UNFINISHED)
  editor:command("help :Liffig-run")
  t.equal(editor:get("vim.fn.expand('%:t')"), "liffig.txt")
end)

t.test("the server is found on PATH", function(editor)
  editor:start({ init = unbuilt_checkout(editor), config = {}, env = { PATH = vim.fs.dirname(t.server) } })
  editor:await_status(t.UNFINISHED)
end)

t.test("a missing server is explained, once", function(editor)
  editor:start({ init = unbuilt_checkout(editor), config = {}, env = { PATH = editor.home } })
  editor:await_notice("the server cannot start: there is no `liffig` on PATH")
  editor:command("edit other.liffig | checkhealth liffig")
  t.contains(editor:get(t.TEXT), "cargo build --release")
  t.equal(editor:get("#_G.notices"), 1)
end)

t.test("the health check reports the server, the solver, the parser and mistaken options", function(editor)
  editor:start({ config = { server = t.server, solver = "./no-such-z3", sings = false, code_lens = "no" } })
  editor:await_status(t.UNFINISHED)
  editor:command("checkhealth liffig")
  for _, part in ipairs({ t.server, "no-such-z3", ":Liffig build", "no option sings", "code_lens must be a" }) do
    t.contains(editor:get(t.TEXT), part)
  end
end)

t.test("subcommands are completed and have help, and a wrong one is named", function(editor)
  editor:start()
  t.equal(editor:get("vim.fn.getcompletion('Liffig r', 'cmdline')"), { "restart", "run" })
  t.equal(editor:get("vim.fn.getcompletion('Liffig run ', 'cmdline')"), {})
  for _, name in ipairs(editor:get("vim.fn.getcompletion('Liffig ', 'cmdline')")) do
    editor:command("help :Liffig-" .. name)
    t.contains(editor:get("vim.fn.getline('.')"), "*:Liffig-" .. name .. "*")
  end
  editor:command("Liffig prove")
  editor:await_notice("there is no subcommand prove")
end)

t.test("the help tags are current", function(editor)
  assert(vim.uv.fs_copyfile(t.plugin .. "/doc/liffig.txt", editor.home .. "/liffig.txt"))
  vim.cmd.helptags(editor.home)
  t.equal(vim.fn.readfile(t.plugin .. "/doc/tags"), vim.fn.readfile(editor.home .. "/tags"))
end)
