local patience = require("liffig.patience")
local server = require("liffig.server")
local status = require("liffig.status")

---@type vim.lsp.Config
return {
  filetypes = { "liffig" },
  cmd = server.connect,
  root_dir = server.find_root,
  capabilities = { experimental = { snippetTextEdit = true, liffigCommands = true } },
  settings = { liffig = require("liffig.config").server_settings() },
  before_init = function(params, config)
    params.initializationOptions = config.settings
  end,
  on_attach = function(_, buf)
    status.watch(buf)
    server.follow_renaming(buf)
    require("liffig.typing").watch(buf)
    vim.lsp.inlay_hint.enable(true, { bufnr = buf })
  end,
  on_exit = vim.schedule_wrap(status.forget_stopped),
  handlers = {
    ["liffig/status"] = status.receive,
    ["textDocument/publishDiagnostics"] = patience.receive_diagnostics,
    ["textDocument/inlayHint"] = patience.receive_hints,
  },
  commands = {
    ["liffig.run"] = function(command)
      require("liffig.run").run(vim.uri_to_bufnr(command.arguments[1]), {}, { proc = command.arguments[2] })
    end,
    ["liffig.placeCursor"] = require("liffig.snippets").place_cursor,
    -- The command of a lens that only informs.
    [""] = function() end,
  },
}
