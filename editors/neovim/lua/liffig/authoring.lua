-- The commands that start a program and lead through what it still lacks.

local cursor = require("liffig.cursor")
local notify = require("liffig.notify")
local server = require("liffig.server")
local status = require("liffig.status")

local M = {}

local STATUS_DEADLINE_MS = 10000

local PROBLEM_STATEMENT = { "// S says what is given, H what is wanted.", "S: ...", "  ...", "H: ...", "  return" }

function M.new_program()
  vim.cmd.enew()
  vim.api.nvim_buf_set_lines(0, 0, -1, true, PROBLEM_STATEMENT)
  vim.bo.filetype = "liffig"
  vim.api.nvim_win_set_cursor(0, { 2, #"S: " })
end

---Goes to the first gap after the cursor, starting again from the top after the last.
---@param buf integer
function M.next_gap(buf)
  if vim.bo[buf].filetype == "liffig" and server.find() then
    vim.wait(STATUS_DEADLINE_MS, function()
      return status.current(buf) ~= nil
    end, 10)
  end
  local client, current = server.client(buf), status.current(buf)
  if not client or not current then
    return notify.error("this buffer has not been checked. See :checkhealth liffig.")
  end
  local cursor_row, cursor_column = unpack(vim.api.nvim_win_get_cursor(0))
  local gap = vim.iter(current.gaps):find(function(range)
    local row, column = cursor.from_position(buf, range.start, client.offset_encoding)
    return row > cursor_row or row == cursor_row and column > cursor_column
  end) or current.gaps[1]
  if gap then
    cursor.move(buf, gap.start, client.offset_encoding)
  else
    notify.info("this program has no gaps.")
  end
end

return M
