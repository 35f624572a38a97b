local notify = require("liffig.notify")

local M = {}

---@type table<string, fun(buf: integer, arguments: string[])>
local SUBCOMMANDS = {
  build = function()
    require("liffig.parser").build()
  end,
  gap = function(buf)
    require("liffig.authoring").next_gap(buf)
  end,
  goal = function(buf)
    require("liffig.goal").toggle(buf)
  end,
  matrix = function(buf)
    require("liffig.matrix").show(buf)
  end,
  new = function()
    require("liffig.authoring").new_program()
  end,
  restart = function()
    require("liffig.server").restart()
  end,
  run = function(buf, arguments)
    require("liffig.run").run(buf, arguments)
  end,
  status = function(buf)
    local summary = require("liffig").statusline(buf)
    notify.info(summary ~= "" and summary or "no server is attached to this buffer.")
  end,
  why = function(buf)
    require("liffig.why").show(buf)
  end,
}

local NAMES = vim.fn.sort(vim.tbl_keys(SUBCOMMANDS))

---@param words string[] what follows `:Liffig`
function M.execute(words)
  local name = words[1] or "status"
  if not SUBCOMMANDS[name] then
    return notify.error(("there is no subcommand %s. Choose from %s."):format(name, table.concat(NAMES, ", ")))
  end
  SUBCOMMANDS[name](vim.api.nvim_get_current_buf(), vim.list_slice(words, 2))
end

---@param word string the word being completed
---@param line string the command line up to the cursor
---@return string[]
function M.complete(word, line)
  if not line:match("Lif%a*%s+%S*$") then
    return {}
  end
  return vim.tbl_filter(function(name)
    return vim.startswith(name, word)
  end, NAMES)
end

return M
