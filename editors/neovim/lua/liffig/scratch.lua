-- Read-only buffers for the server's answers.

local M = {}

local namespace = vim.api.nvim_create_namespace("liffig.scratch")

---@param buf integer
---@param text string
function M.fill(buf, text)
  vim.api.nvim_buf_clear_namespace(buf, namespace, 0, -1)
  vim.bo[buf].modifiable = true
  vim.api.nvim_buf_set_lines(buf, 0, -1, true, vim.split(text, "\r?\n", { trimempty = true }))
  vim.bo[buf].modifiable = false
end

---@param kind string
---@param source integer the program's buffer
---@return string
local function name_of(kind, source)
  return ("liffig://%s/%d/%s"):format(kind, source, vim.fs.basename(vim.api.nvim_buf_get_name(source)))
end

---@param kind string
---@param source integer
---@return integer?
function M.find(kind, source)
  local name = name_of(kind, source)
  return vim.fn.bufloaded(name) == 1 and vim.fn.bufadd(name) or nil
end

---@param name string
---@param kind string
---@return integer buf
function M.create(name, kind)
  local buf = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buf, name)
  vim.bo[buf].bufhidden = "wipe"
  vim.bo[buf].filetype = "liffig-" .. kind
  return buf
end

---For the syntax file of a kind of buffer.
---@param kind string
---@param patterns table<string, string> by highlight group
function M.colour(kind, patterns)
  for group, pattern in pairs(patterns) do
    vim.cmd(("syntax match %s /%s/"):format(group, pattern))
  end
  vim.b.current_syntax = "liffig-" .. kind
end

---Greys a text that describes an earlier version of the program, until it is filled again.
---@param buf integer
function M.dim(buf)
  local whole = { id = 1, end_row = vim.api.nvim_buf_line_count(buf), hl_group = "LiffigStale" }
  vim.api.nvim_buf_set_extmark(buf, namespace, 0, 0, whole)
end

---Shows the text below, in the program's one buffer of this kind. The cursor stays where it is.
---@param kind string
---@param source integer
---@param text string
---@return integer buf
function M.show(kind, source, text)
  local buf = M.find(kind, source) or M.create(name_of(kind, source), kind)
  M.fill(buf, text)
  local window = vim.fn.bufwinid(buf)
  if window == -1 then
    window = vim.api.nvim_open_win(buf, false, { split = "below", style = "minimal" })
    vim.wo[window][0].wrap = false
  end
  vim.api.nvim_win_set_height(window, math.min(vim.api.nvim_buf_line_count(buf), math.floor(vim.o.lines / 2)))
  return buf
end

return M
