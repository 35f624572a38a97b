if vim.g.loaded_liffig then
  return
end
vim.g.loaded_liffig = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("The Liffig plugin needs Neovim 0.11 or later.", vim.log.levels.ERROR)
  return
end

-- A plugin manager may add this folder after Neovim has read the ftdetect folders.
vim.cmd.runtime("ftdetect/liffig.lua")
require("liffig.parser").add_to_runtime_path()
vim.lsp.enable("liffig")

vim.api.nvim_create_user_command("Liffig", function(command)
  require("liffig.commands").execute(command.fargs)
end, {
  nargs = "*",
  bar = true,
  desc = "Work on a Liffig program",
  complete = function(word, line, cursor)
    return require("liffig.commands").complete(word, line:sub(1, cursor))
  end,
})

vim.api.nvim_create_autocmd("User", {
  group = vim.api.nvim_create_augroup("liffig", {}),
  pattern = "LiffigStatus",
  callback = function(event)
    require("liffig.signs").draw(event.data.buf)
    require("liffig.lenses").draw(event.data.buf)
    require("liffig.matrix").draw(event.data.buf)
    vim.cmd.redrawstatus({ bang = true })
  end,
})
