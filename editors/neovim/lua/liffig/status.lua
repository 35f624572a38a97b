-- The last `liffig/status` of each buffer, and the one judge of whether it still describes the text.

---@alias liffig.TripleStatus "proved"|"false"|"unproved"|"unfinished"|"pending"

---@class liffig.Status
---@field uri string
---@field version integer
---@field state "checking"|"done"
---@field verdict "proved"|"partial"|"failed"
---@field axioms integer
---@field triples { range: lsp.Range, status: liffig.TripleStatus, reason?: string }[]
---@field gaps lsp.Range[] uncovered labels and holes, in text order

local M = {}

---@type table<integer, { status: liffig.Status, client_id: integer, stale: boolean }>
local latest = {}

---@type table<integer, true>
local watched = {}

---Has all that shows the buffer's status drawn again.
---@param buf integer
function M.announce(buf)
  if vim.api.nvim_buf_is_loaded(buf) then
    vim.api.nvim_exec_autocmds("User", { pattern = "LiffigStatus", modeline = false, data = { buf = buf } })
  end
end

---The status of the text as it is now, if that has come.
---@param buf integer
---@return liffig.Status?
function M.current(buf)
  local entry = latest[buf]
  return entry and not entry.stale and entry.status or nil
end

---Whether there is a status, but for an earlier text.
---@param buf integer
---@return boolean
function M.is_stale(buf)
  return latest[buf] ~= nil and latest[buf].stale
end

---@param status liffig.Status
---@param context lsp.HandlerContext
function M.receive(_, status, context)
  local buf = vim.uri_to_bufnr(status.uri)
  if vim.lsp.buf_is_attached(buf, context.client_id) and status.version == vim.lsp.util.buf_versions[buf] then
    latest[buf] = { status = status, client_id = context.client_id, stale = false }
    M.announce(buf)
  end
end

---No result outlives the server that gave it.
---@param client_id integer
function M.forget_stopped(_, _, client_id)
  for buf, entry in pairs(latest) do
    if entry.client_id == client_id then
      latest[buf] = nil
      M.announce(buf)
    end
  end
end

---Makes the buffer's status stale at each edit.
---@param buf integer
function M.watch(buf)
  if watched[buf] then
    return
  end
  local announce_soon = vim.schedule_wrap(M.announce)
  local function outdate()
    if M.current(buf) then
      latest[buf].stale = true
      announce_soon(buf)
    end
  end
  local function forget()
    latest[buf] = nil
    announce_soon(buf)
  end
  watched[buf] = true
  local on_lsp_detach = vim.api.nvim_create_autocmd("LspDetach", {
    buffer = buf,
    callback = function(event)
      if latest[buf] and latest[buf].client_id == event.data.client_id then
        forget()
      end
    end,
  })
  vim.api.nvim_buf_attach(buf, false, {
    on_lines = outdate,
    on_reload = forget,
    on_detach = function()
      watched[buf] = nil
      pcall(vim.api.nvim_del_autocmd, on_lsp_detach) -- Already gone if the buffer is being wiped out.
      forget()
    end,
  })
end

return M
