-- Builds the checkout's tree-sitter parser, and installs it with the queries written for it. Taking both at one
-- moment keeps them in step when the checkout moves on.

local checkout = require("liffig.checkout")
local notify = require("liffig.notify")

local M = {}

local home = vim.fs.joinpath(vim.fn.stdpath("data"), "liffig")
local library = vim.fs.joinpath(home, "parser", "liffig.so")

---@param folder string in the grammar's folder
---@param extension string
---@return string[]
local function grammar_files(folder, extension)
  return vim.fs.find(function(name)
    return vim.endswith(name, extension)
  end, { path = checkout.path("tree-sitter-liffig", folder), limit = math.huge })
end

function M.add_to_runtime_path()
  if vim.uv.fs_stat(library) then
    vim.opt.runtimepath:append(home)
  end
end

---@return boolean
function M.is_available()
  local ok, added = pcall(vim.treesitter.language.add, "liffig")
  return ok and added == true
end

---Whether the grammar or its queries changed after `build`.
---@return boolean
function M.is_outdated()
  local built = vim.fn.getftime(library)
  local sources = vim.list_extend(grammar_files("src", ".c"), grammar_files("queries", ".scm"))
  return built >= 0 and vim.iter(sources):any(function(source)
    return vim.fn.getftime(source) > built
  end)
end

---The command of the C compiler, if there is one.
---@return string[]?
function M.compiler()
  return vim
    .iter({ vim.env.CC or "cc", "cc", "gcc", "clang" })
    :map(function(command)
      return vim.split(command, "%s+", { trimempty = true })
    end)
    :find(function(words)
      return vim.fn.executable(words[1] or "") == 1
    end)
end

---Highlights and folds the buffer by its tree, if the parser is built.
---@param buf integer
function M.start(buf)
  if not M.is_available() then
    return
  end
  vim.treesitter.start(buf, "liffig")
  for _, window in ipairs(vim.fn.win_findbuf(buf)) do
    vim.wo[window][0].foldexpr = "v:lua.vim.treesitter.foldexpr()"
  end
end

---@return string? why_not
local function install()
  local sources, compiler = grammar_files("src", ".c"), M.compiler()
  if #sources == 0 then
    return "there is no grammar in "
      .. checkout.path("tree-sitter-liffig")
      .. ". The plugin needs its whole repository."
  elseif not compiler then
    return "no C compiler was found. Install one, or name it in $CC."
  end
  local queries = vim.fs.joinpath(home, "queries", "liffig")
  vim.fn.mkdir(vim.fs.dirname(library), "p")
  vim.fn.mkdir(queries, "p")
  -- Writing over the library would crash every Neovim that has it loaded.
  local unfinished = vim.fs.joinpath(home, ("building-%d.so"):format(vim.fn.getpid()))
  local flags = { "-shared", "-fPIC", "-Os", "-I", checkout.path("tree-sitter-liffig", "src"), "-o", unfinished }
  local result = vim.system(vim.iter({ compiler, flags, sources }):flatten():totable(), { text = true }):wait()
  if result.code ~= 0 then
    return ("%s failed.\n%s"):format(compiler[1], result.stderr)
  end
  for _, query in ipairs(grammar_files("queries", ".scm")) do
    local copied, why_not = vim.uv.fs_copyfile(query, vim.fs.joinpath(queries, vim.fs.basename(query)))
    if not copied then
      return why_not
    end
  end
  return select(2, vim.uv.fs_rename(unfinished, library))
end

function M.build()
  local was_loaded = #vim.api.nvim_get_runtime_file("parser/liffig.*", false) > 0
  local why_not = install()
  if why_not then
    return notify.error("the parser was not built: " .. why_not)
  elseif was_loaded then
    return notify.info("the parser is rebuilt. Restart Neovim to use it.")
  end
  M.add_to_runtime_path()
  for _, buf in ipairs(require("liffig.server").program_buffers()) do
    M.start(buf)
  end
  notify.info("the parser is built.")
end

return M
