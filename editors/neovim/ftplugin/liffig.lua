if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "// %s"
vim.bo.comments = "s1:/*,mb:*,ex:*/,://"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = -1
vim.b.match_words = [[\<if\>:^\s*\zs|:\<fi\>]]

vim.wo[0][0].foldmethod = "expr"
vim.wo[0][0].foldexpr = "v:lua.vim.lsp.foldexpr()"
if vim.o.foldlevelstart < 0 then
  vim.wo[0][0].foldlevel = 99
end

require("liffig.highlights").define()
require("liffig.parser").start(vim.api.nvim_get_current_buf())
require("liffig.typing").watch(vim.api.nvim_get_current_buf())

vim.b.undo_ftplugin = table.concat({
  "setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< foldmethod< foldexpr< foldlevel<",
  "unlet! b:match_words",
  "call v:lua.vim.treesitter.stop()",
}, " | ")
