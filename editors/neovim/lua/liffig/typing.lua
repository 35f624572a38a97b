-- Has the server lay out what is typed in Insert mode. A key may come before the answer, so what was typed is
-- remembered until its edits have been made.

local config = require("liffig.config")
local patience = require("liffig.patience")
local server = require("liffig.server")

local M = {}

---@class liffig.Typed
---@field row integer
---@field from integer a byte column
---@field to? integer absent if the line break was typed

---@type table<integer, { typed: liffig.Typed[], is_asking?: boolean, is_editing?: boolean }>
local states = {}

---@param buf integer
---@return boolean
local function is_inserting(buf)
  return vim.api.nvim_get_current_buf() == buf and vim.startswith(vim.api.nvim_get_mode().mode, "i")
end

---@param buf integer
---@param typed liffig.Typed
---@param encoding string
---@return lsp.Range
local function range_of(buf, typed, encoding)
  local line = vim.api.nvim_buf_get_lines(buf, typed.row, typed.row + 1, false)[1] or ""
  local function at(column)
    return { line = typed.row, character = vim.str_utfindex(line, encoding, column, false) }
  end
  return { start = at(typed.from), ["end"] = typed.to and at(typed.to) or { line = typed.row + 1, character = 0 } }
end

---@param buf integer
---@param edits lsp.TextEdit[]
---@param encoding string
local function apply(buf, edits, encoding)
  -- An empty line is Neovim's: it takes its own indentation away again if nothing is typed there.
  edits = vim.tbl_filter(function(edit)
    return vim.fn.getbufoneline(buf, edit.range.start.line + 1):find("%S") ~= nil
  end, edits)
  if #edits == 0 or not vim.bo[buf].modifiable then
    return
  end
  vim.api.nvim_buf_call(buf, function()
    pcall(vim.cmd.undojoin) -- Refused just after an undo.
  end)
  states[buf].is_editing = true
  vim.lsp.util.apply_text_edits(edits, buf, encoding)
  states[buf].is_editing = false
end

---@param buf integer
function M.catch_up(buf)
  local state, client = states[buf], server.client(buf)
  if not state or not client or state.is_asking or #state.typed == 0 then
    return
  end
  local tick = vim.api.nvim_buf_get_changedtick(buf)
  local ranges = vim.tbl_map(function(typed)
    return range_of(buf, typed, client.offset_encoding)
  end, state.typed)
  local params = { uri = vim.uri_from_bufnr(buf), ranges = ranges }
  state.is_asking = client:request("liffig/typed", params, function(_, answer)
    state.is_asking = false
    if states[buf] ~= state then
      return
    elseif vim.api.nvim_buf_get_changedtick(buf) ~= tick then
      return M.catch_up(buf)
    end
    state.typed = {}
    apply(buf, answer and answer.edits or {}, client.offset_encoding)
  end, buf)
end

---Notes the keys in the buffer from now on. Call it again for a new server: the old one's answer will not come.
---@param buf integer
function M.watch(buf)
  if states[buf] then
    states[buf] = { typed = states[buf].typed }
    return M.catch_up(buf)
  end
  states[buf] = { typed = {} }
  local catch_up_soon = vim.schedule_wrap(M.catch_up)
  vim.api.nvim_buf_attach(buf, false, {
    on_bytes = function(_, _, _, row, column, _, old_rows, _, _, new_rows, new_columns, new_bytes)
      local state = states[buf]
      if state.is_editing then
        return
      end
      state.typed = vim.tbl_filter(function(typed)
        return old_rows == 0 or typed.row < row or typed.row > row + old_rows
      end, state.typed)
      for _, typed in ipairs(state.typed) do
        typed.row = typed.row > row and typed.row + new_rows - old_rows or typed.row
      end
      if not is_inserting(buf) or vim.bo[buf].filetype ~= "liffig" then
        return
      end
      patience.typed_on(buf, row + new_rows)
      if new_bytes > 0 and new_rows <= 1 and config.get().format_on_type ~= false then
        table.insert(state.typed, { row = row, from = column, to = new_rows == 0 and column + new_columns or nil })
        catch_up_soon(buf)
      end
    end,
    on_reload = function()
      states[buf].typed = {}
    end,
    on_detach = function()
      states[buf] = nil
    end,
  })
end

return M
