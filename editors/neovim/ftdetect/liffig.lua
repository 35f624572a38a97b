vim.filetype.add({ extension = { liffig = "liffig" } })
