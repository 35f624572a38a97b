if vim.b.did_indent then
  return
end
vim.b.did_indent = true

vim.bo.indentexpr = "v:lua.require'liffig.indent'.of_line(v:lnum)"
vim.bo.indentkeys = "!^F,o,O,0=fi,0=if,0=return,0=goto,0|,0&,0=[],<:>,}"

vim.b.undo_indent = "setlocal indentexpr< indentkeys<"
