local M = {}

---@param buf integer
---@param position lsp.Position
---@param encoding string
---@return integer row from 1
---@return integer column in bytes, from 0
function M.from_position(buf, position, encoding)
  local row = math.min(position.line + 1, vim.api.nvim_buf_line_count(buf))
  local line = vim.api.nvim_buf_get_lines(buf, row - 1, row, true)[1]
  return row, vim.str_byteindex(line, encoding, position.character, false)
end

---Jumps there in the window that shows the buffer, opening folds.
---@param buf integer
---@param position lsp.Position
---@param encoding string
function M.move(buf, position, encoding)
  local window = vim.api.nvim_get_current_buf() == buf and vim.api.nvim_get_current_win() or vim.fn.bufwinid(buf)
  if window == -1 then
    return
  end
  vim.api.nvim_win_call(window, function()
    vim.cmd("normal! m'")
    vim.api.nvim_win_set_cursor(0, { M.from_position(buf, position, encoding) })
    vim.cmd("normal! zv")
  end)
end

return M
