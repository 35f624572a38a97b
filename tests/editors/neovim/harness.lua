-- Each test drives a Neovim of its own, as a user would: a child with an empty home, sent keys and commands.

local M = {}

local DEADLINE_MS = tonumber(vim.env.DEADLINE_MS) or 60000

M.repository = vim.fn.getcwd()
M.plugin = M.repository .. "/editors/neovim"
M.server = M.repository .. "/target/debug/liffig"

---@type { name: string, body: fun(editor: Editor) }[]
M.tests = {}

---@param name string
---@param body fun(editor: Editor)
function M.test(name, body)
  table.insert(M.tests, { name = name, body = body })
end

---@param actual any
---@param expected any
function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s\n  but got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

---@param text string
---@param part string
function M.contains(text, part)
  if not text:find(part, 1, true) then
    error(("expected %q in\n%s"):format(part, text), 2)
  end
end

---@param text string
---@return string formatted without its last line end
function M.formatted(text)
  return (assert(vim.system({ M.server, "fmt", "-" }, { stdin = text }):wait().stdout):gsub("\n$", ""))
end

---Repeats a check until it no longer fails.
---@param check fun()
function M.eventually(check)
  if not vim.wait(DEADLINE_MS, function()
    return (pcall(check))
  end, 20) then
    check()
  end
end

---@class Editor
---@field home string
---@field channel? integer
local Editor = {}
Editor.__index = Editor

---@return Editor
function M.new_editor()
  local home = vim.fn.tempname()
  vim.fn.mkdir(home .. "/nvim", "p")
  vim.fn.writefile(vim.fn.readfile("tests/editors/multiply.liffig"), home .. "/multiply.liffig")
  return setmetatable({ home = home }, Editor)
end

---@param options? { init?: string, config?: table, file?: string, env?: table<string, string> }
function Editor:start(options)
  options = options or {}
  local init = {
    "_G.notices = {}",
    "vim.notify = function(message) table.insert(_G.notices, message) end",
    "vim.g.liffig = " .. vim.inspect(options.config or { server = M.server }),
    options.init or ("vim.opt.runtimepath:append(%q)"):format(M.plugin),
  }
  vim.fn.writefile(vim.split(table.concat(init, "\n"), "\n"), self.home .. "/nvim/init.lua")
  local env = vim.tbl_extend("force", options.env or {}, {
    XDG_CONFIG_HOME = self.home,
    XDG_DATA_HOME = self.home .. "/data",
    XDG_STATE_HOME = self.home .. "/state",
    XDG_CACHE_HOME = self.home .. "/cache",
  })
  local command = { vim.v.progpath, "--embed", "--headless", "-n", options.file or "multiply.liffig" }
  self.channel = vim.fn.jobstart(command, { rpc = true, cwd = self.home, env = env })
  self:becomes("vim.v.vim_did_enter", 1)
end

function Editor:stop()
  if self.channel then
    vim.fn.jobstop(self.channel)
    vim.fn.jobwait({ self.channel }, DEADLINE_MS)
    self.channel = nil
  end
end

---@param code string
---@return any
function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

---@param expression string
---@return any
function Editor:get(expression)
  return self:lua("return " .. expression)
end

---@param command string
function Editor:command(command)
  self:lua("vim.cmd(...)", command)
end

---@param keys string
function Editor:type(keys)
  self:lua("vim.api.nvim_feedkeys(vim.keycode(...), 'tx', false)", keys)
end

---@param expression string
---@param expected any
function Editor:becomes(expression, expected)
  M.eventually(function()
    M.equal(self:get(expression), expected)
  end)
end

---@param expression string
---@param part string
function Editor:comes_to_contain(expression, part)
  M.eventually(function()
    M.contains(self:get(expression), part)
  end)
end

---@param expected string
function Editor:await_status(expected)
  self:becomes("require('liffig').statusline()", expected)
end

---@param part string
function Editor:await_notice(part)
  self:comes_to_contain("table.concat(_G.notices, '\\n')", part)
end

---Picks the code action at the cursor whose title matches, from the menu.
---@param pattern string
function Editor:choose_action(pattern)
  self:lua(
    [[
    local pattern = ...
    vim.ui.select = function(choices, _, choose)
      choose(vim.iter(choices):find(function(choice) return choice.action.title:find(pattern) end))
    end
    vim.lsp.buf.code_action()
  ]],
    pattern
  )
end

M.TEXT = "table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), '\\n')"
M.CURSOR = "vim.api.nvim_win_get_cursor(0)"

---The plugin's signs, as in `3✓ 6✗`, with a dim one in brackets.
M.SIGNS = [[
  vim.iter(vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_create_namespace("liffig.signs"), 0, -1, { details = true }))
    :map(function(mark)
      local sign = mark[2] + 1 .. vim.trim(mark[4].sign_text)
      return mark[4].sign_hl_group == "LiffigStale" and "(" .. sign .. ")" or sign
    end)
    :join(" ")
]]

M.UNFINISHED = "… 4/4 proved, 1 gap"

return M
