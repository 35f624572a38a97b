-- A line is wrong most of the time that it is being typed. So until the user pauses or leaves it, it gets no
-- diagnostics or hints, and other lines get no new diagnostics.

local M = {}

local PAUSE_MS = 1000

---@class liffig.Spell
---@field buf integer
---@field row integer
---@field known table<string, true> the diagnostics that were there when it began
---@field left_row? integer the one that was being typed just before
---@field show_all? fun() shows all of the last diagnostics, if some were held back
---@field has_held_hints? boolean

---@type liffig.Spell?
local spell
local timer = assert(vim.uv.new_timer())

---@param buf integer
---@param row integer
---@param code? string|integer
---@return string
local function identify(buf, row, code)
  return ("%s %s"):format(code, vim.trim(vim.fn.getbufoneline(buf, row + 1)))
end

local function finish()
  local ended = spell
  spell = nil
  timer:stop()
  if not ended or not vim.api.nvim_buf_is_loaded(ended.buf) then
    return
  end
  if ended.show_all then
    ended.show_all()
    require("liffig.status").announce(ended.buf)
  end
  if ended.has_held_hints and vim.lsp.inlay_hint.is_enabled({ bufnr = ended.buf }) then
    vim.lsp.inlay_hint.enable(true, { bufnr = ended.buf }) -- Asks for them again.
  end
end

---May be called while the text is locked.
---@param buf integer
---@param row integer
function M.typed_on(buf, row)
  if not spell or spell.buf ~= buf or spell.row ~= row then
    local ended = spell
    spell = { buf = buf, row = row, known = {} }
    for _, diagnostic in ipairs(vim.diagnostic.get(buf)) do
      spell.known[identify(buf, diagnostic.lnum, diagnostic.code)] = true
    end
    if ended and ended.buf == buf then
      spell.show_all, spell.has_held_hints = ended.show_all, ended.has_held_hints
      spell.left_row = ended.row
    end
  end
  timer:start(PAUSE_MS, 0, vim.schedule_wrap(finish))
end

---While this is so, nothing may look like a verdict.
---@param buf integer
---@return boolean
function M.is_holding_back(buf)
  return spell ~= nil and spell.buf == buf and spell.show_all ~= nil
end

---@param result lsp.PublishDiagnosticsParams
---@param context lsp.HandlerContext
function M.receive_diagnostics(err, result, context)
  local show = vim.lsp.handlers[context.method]
  if not spell or vim.uri_from_bufnr(spell.buf) ~= result.uri then
    return show(err, result, context)
  end
  -- The line that was left waits for a word on the next, which may be the `fi` or the operand that it lacks.
  local left_row = vim.fn.getbufoneline(spell.buf, spell.row + 1):find("%S") and spell.left_row
  local shown = vim.tbl_filter(function(diagnostic)
    local first, last = diagnostic.range.start.line, diagnostic.range["end"].line
    local is_due = first == left_row or spell.known[identify(spell.buf, first, diagnostic.code)]
    return is_due and (last < spell.row or spell.row < first)
  end, result.diagnostics)
  spell.show_all = nil
  if #shown < #result.diagnostics then
    spell.show_all = function()
      if vim.lsp.buf_is_attached(vim.uri_to_bufnr(result.uri), context.client_id) then
        show(err, result, context)
      end
    end
  end
  show(err, vim.tbl_extend("force", result, { diagnostics = shown }), context)
end

---@param hints? lsp.InlayHint[]
---@param context lsp.HandlerContext
function M.receive_hints(err, hints, context)
  if hints and spell and spell.buf == context.bufnr then
    local count = #hints
    hints = vim.tbl_filter(function(hint)
      return hint.position.line ~= spell.row
    end, hints)
    spell.has_held_hints = #hints < count
  end
  return vim.lsp.handlers[context.method](err, hints, context)
end

vim.api.nvim_create_autocmd({ "CursorMovedI", "InsertLeave", "BufLeave" }, {
  group = vim.api.nvim_create_augroup("liffig.patience", {}),
  callback = function(event)
    if spell and (event.event ~= "CursorMovedI" or vim.fn.line(".") - 1 ~= spell.row) then
      finish()
    end
  end,
})

return M
