local patience = require("liffig.patience")
local server = require("liffig.server")
local status = require("liffig.status")

local M = {}

local METHOD = "textDocument/codeLens"

---Neovim puts lenses right after the code, where `x > 0` and `2 of 2 proved` would run together.
---@param lenses lsp.CodeLens[]
local function set_apart(lenses)
  local seen_lines = {}
  for _, lens in ipairs(lenses) do
    if lens.command and not seen_lines[lens.range.start.line] then
      seen_lines[lens.range.start.line] = true
      lens.command.title = " // " .. lens.command.title
    end
  end
end

---Shows the lenses of the text as it is now, and none in the meantime: an old one may say "proved".
---`vim.lsp.codelens.refresh()` would show an answer that an edit has overtaken.
---@param buf integer
function M.draw(buf)
  local client, current = server.client(buf), status.current(buf)
  if not client or not client:supports_method(METHOD, buf) then
    return
  end
  if not current or patience.is_holding_back(buf) then
    return vim.lsp.codelens.clear(client.id, buf)
  end
  client:request(METHOD, { textDocument = vim.lsp.util.make_text_document_params(buf) }, function(err, lenses, context)
    if status.current(buf) == current then
      set_apart(lenses or {})
      vim.lsp.codelens.on_codelens(err, lenses, context)
    end
  end, buf)
end

return M
