-- The repository that this plugin is a folder of.

local M = {}

-- The real path, since the plugin's folder may be linked into a package folder.
local this_file = assert(vim.uv.fs_realpath(debug.getinfo(1, "S").source:sub(2)))
local root = vim.fs.normalize(vim.fs.joinpath(vim.fs.dirname(this_file), "../../../.."))

---@param ... string
---@return string
function M.path(...)
  return vim.fs.joinpath(root, ...)
end

return M
