local scratch = require("liffig.scratch")
local server = require("liffig.server")
local status = require("liffig.status")

local M = {}

---@param source integer
---@param on_matrix fun(text: string)
local function fetch(source, on_matrix)
  server.request(source, "liffig/view", { as = "matrix", position = server.position(source) }, function(view)
    if vim.api.nvim_buf_is_loaded(source) then
      on_matrix(view.content)
    end
  end)
end

---@param source integer the program's buffer
function M.show(source)
  fetch(source, function(text)
    scratch.show("matrix", source, text)
    M.draw(source)
  end)
end

---Brings the program's matrix up to date, if it is shown. It is dimmed while the program is unchecked.
---@param source integer
function M.draw(source)
  local buf, current = scratch.find("matrix", source), status.current(source)
  if not buf then
    return
  end
  if not current then
    return scratch.dim(buf)
  end
  fetch(source, function(text)
    if vim.api.nvim_buf_is_loaded(buf) and status.current(source) == current then
      scratch.fill(buf, text)
    end
  end)
end

return M
