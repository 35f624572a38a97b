-- A sign has no hover, so its reason is shown on request.

local config = require("liffig.config")
local notify = require("liffig.notify")
local status = require("liffig.status")

local M = {}

---Explains the signs of the triples on the cursor's line, in a floating window.
---@param buf integer
function M.show(buf)
  local current, line = status.current(buf), vim.api.nvim_win_get_cursor(0)[1] - 1
  if not current then
    return notify.info("this text has not been checked yet.")
  end
  local lines = {}
  for _, triple in ipairs(current.triples) do
    if triple.range.start.line <= line and line <= triple.range["end"].line then
      local reason = triple.reason or ("This triple is %s."):format(triple.status)
      vim.list_extend(lines, vim.split(config.sign(triple.status) .. " " .. reason, "\n"))
    end
  end
  if #lines == 0 then
    return notify.info("there is no triple on this line.")
  end
  vim.lsp.util.open_floating_preview(lines, "", { border = "single", focus_id = "liffig.why" })
end

return M
