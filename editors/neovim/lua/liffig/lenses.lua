local server = require("liffig.server")
local status = require("liffig.status")

local M = {}

local METHOD = "textDocument/codeLens"

---Shows the lenses of the text as it is now, and none in the meantime: an old one may say "proved".
---`vim.lsp.codelens.refresh()` would show an answer that an edit has overtaken.
---@param buf integer
function M.draw(buf)
  local client, current = server.client(buf), status.current(buf)
  if not client or not client:supports_method(METHOD, buf) then
    return
  end
  if not current then
    return vim.lsp.codelens.clear(client.id, buf)
  end
  client:request(METHOD, { textDocument = vim.lsp.util.make_text_document_params(buf) }, function(err, lenses, context)
    if status.current(buf) == current then
      vim.lsp.codelens.on_codelens(err, lenses, context)
    end
  end, buf)
end

return M
