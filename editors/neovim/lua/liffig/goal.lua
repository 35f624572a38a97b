-- The window that shows the goal at the cursor. It follows whichever program is being edited.

local notify = require("liffig.notify")
local scratch = require("liffig.scratch")
local server = require("liffig.server")
local status = require("liffig.status")

local M = {}

local NAME = "liffig://goal"
local WIDEST = 64

---@class liffig.GoalQuestion
---@field source integer the program's buffer
---@field status liffig.Status
---@field params table

---The window whose cursor is followed.
---@type integer?
local followed
---The last question that was asked, and whether its first answer is still to come.
---@type liffig.GoalQuestion?, boolean
local asked, is_waiting = nil, false
---@type fun()?
local cancel_solver

---@return integer? buf
local function find()
  return vim.fn.bufloaded(NAME) == 1 and vim.fn.bufadd(NAME) or nil
end

---@param text string
local function fill(text)
  local buf = find()
  if buf then
    scratch.fill(buf, text)
  end
end

local update

---@param client vim.lsp.Client
---@param question liffig.GoalQuestion
---@param use_solver boolean
local function ask(client, question, use_solver)
  local params = vim.tbl_extend("error", question.params, { useSolver = use_solver })
  local is_sent, id = client:request("liffig/goal", params, function(err, answer)
    if question ~= asked then
      return
    end
    is_waiting, cancel_solver = false, nil
    if status.current(question.source) == question.status then
      fill(err and err.message or answer.content)
      if not err and answer.pending and not use_solver and question.status.state == "done" then
        ask(client, question, true)
      end
    end
    update()
  end, question.source)
  is_waiting = is_sent and not use_solver
  cancel_solver = use_solver and id and function()
    client:cancel_request(id)
  end or nil
end

function update()
  local buf, here = find(), vim.api.nvim_get_current_win()
  if not buf then
    return
  end
  followed = server.client(vim.api.nvim_win_get_buf(here)) and here or followed
  local source = followed and vim.api.nvim_win_is_valid(followed) and vim.api.nvim_win_get_buf(followed)
  local client = source and server.client(source)
  if not source or not client then
    asked, is_waiting = nil, false
    return fill("No Liffig program is being checked here.")
  end
  local current = status.current(source)
  if not current or (asked and asked.source ~= source) then
    scratch.dim(buf)
  end
  if not current then
    -- A server that has died sends no answer.
    asked, is_waiting = nil, false
    return
  end
  local shown_in = vim.fn.bufwinid(buf)
  local params = {
    uri = vim.uri_from_bufnr(source),
    position = vim.lsp.util.make_position_params(followed, client.offset_encoding).position,
    as = "text",
    width = shown_in ~= -1 and vim.api.nvim_win_get_width(shown_in) or WIDEST,
  }
  if is_waiting or (asked and asked.status == current and vim.deep_equal(asked.params, params)) then
    return
  end
  if cancel_solver then
    cancel_solver()
  end
  asked = { source = source, status = current, params = params }
  ask(client, asked, false)
end

---So that `:quit` in the only other window leaves Neovim, as it would without the goal.
---@param buf integer
local function close_if_last_beside(buf)
  local others = vim.tbl_filter(function(window)
    return vim.api.nvim_win_get_buf(window) ~= buf and vim.api.nvim_win_get_config(window).relative == ""
  end, vim.api.nvim_tabpage_list_wins(0))
  if vim.deep_equal(others, { vim.api.nvim_get_current_win() }) and vim.fn.bufwinid(buf) ~= -1 then
    vim.api.nvim_win_close(vim.fn.bufwinid(buf), true)
  end
end

---@return integer buf
local function create()
  local buf = scratch.create(NAME, "goal")
  local group = vim.api.nvim_create_augroup("liffig.goal", {})
  local function follow()
    update()
  end
  local moves = { "CursorMoved", "CursorMovedI", "WinEnter", "BufEnter", "WinResized" }
  vim.api.nvim_create_autocmd(moves, { group = group, callback = follow })
  vim.api.nvim_create_autocmd("User", { group = group, pattern = "LiffigStatus", callback = follow })
  vim.api.nvim_create_autocmd("QuitPre", {
    group = group,
    callback = function()
      close_if_last_beside(buf)
    end,
  })
  vim.api.nvim_create_autocmd("BufWipeout", {
    group = group,
    buffer = buf,
    callback = function()
      asked, is_waiting = nil, false
      vim.api.nvim_del_augroup_by_id(group)
    end,
  })
  return buf
end

---Opens the window to the right, or closes it. The cursor stays where it is.
---@param source integer the program's buffer
function M.toggle(source)
  local buf = find()
  if buf and vim.fn.bufwinid(buf) ~= -1 then
    return vim.api.nvim_buf_delete(buf, {})
  end
  if not server.client(source) then
    return notify.error("no server is attached to this buffer. See :checkhealth liffig.")
  end
  local width = math.min(WIDEST, math.floor(vim.o.columns * 0.4))
  local window = vim.api.nvim_open_win(buf or create(), false, { split = "right", style = "minimal", width = width })
  vim.wo[window][0].wrap = false
  vim.wo[window].winfixwidth = true
  update()
end

return M
