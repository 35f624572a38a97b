-- Finds, starts and talks to the language server.

local checkout = require("liffig.checkout")
local config = require("liffig.config")
local notify = require("liffig.notify")

local M = {}

local STOP_DEADLINE_MS = 5000

---The newer of the checkout's two builds.
---@return string?
local function built_in_checkout()
  local newest
  for _, profile in ipairs({ "release", "debug" }) do
    local path = vim.fn.exepath(checkout.path("target", profile, "liffig"))
    if path ~= "" and (not newest or vim.fn.getftime(path) > vim.fn.getftime(newest)) then
      newest = path
    end
  end
  return newest
end

---@return string? path
---@return string? why_not
function M.find()
  local chosen = config.get().server
  local path = vim.fn.exepath(config.program_path(chosen or "liffig"))
  if path ~= "" then
    return path
  elseif chosen then
    return nil, ("vim.g.liffig.server is %s, which is not an executable file."):format(chosen)
  end
  local built = built_in_checkout()
  if built then
    return built
  end
  local advice = "Run `cargo build --release` in %s, or set vim.g.liffig.server."
  return nil, "there is no `liffig` on PATH. " .. advice:format(checkout.path())
end

---Neovim gives all unnamed buffers one URI, and cannot find them by it. Naming one writes no file.
---@param buf integer
local function name_if_unnamed(buf)
  local number = 1
  while vim.api.nvim_buf_get_name(buf) == "" do
    local name = ("untitled-%d.liffig"):format(number)
    if vim.fn.bufexists(name) == 0 and not vim.uv.fs_stat(name) then
      vim.api.nvim_buf_set_name(buf, name)
    end
    number = number + 1
  end
end

---Said once, not for every file that is opened.
---@type string?
local last_complaint

---The `root_dir` of the client's configuration. Not calling `start` keeps the client from starting.
---@param buf integer
---@param start fun(root: string?)
function M.find_root(buf, start)
  local path, why_not = M.find()
  local _, mistakes = config.get()
  local complaint = why_not and "the server cannot start: " .. why_not or mistakes[1]
  if complaint and complaint ~= last_complaint then
    vim.schedule(function()
      notify.warn(complaint)
    end)
  end
  last_complaint = complaint
  if path then
    name_if_unnamed(buf)
    start(vim.fs.root(buf, ".git"))
  end
end

---The `cmd` of the client's configuration.
---@param dispatchers vim.lsp.rpc.Dispatchers
---@return vim.lsp.rpc.PublicClient
function M.connect(dispatchers)
  local connection = vim.lsp.rpc.start({ assert(M.find()), "lsp" }, dispatchers)
  return require("liffig.snippets").adapt(connection)
end

---@param buf integer
---@return vim.lsp.Client?
function M.client(buf)
  return vim.iter(vim.lsp.get_clients({ name = "liffig", bufnr = buf })):find(function(client)
    return not client:is_stopped()
  end)
end

---Neovim tells a server of a buffer's new name only when it is written, so after `:file NEW` no edit would be checked.
---@param buf integer
function M.follow_renaming(buf)
  local group = vim.api.nvim_create_augroup("liffig.renaming", { clear = false })
  vim.api.nvim_clear_autocmds({ group = group, buffer = buf })
  vim.api.nvim_create_autocmd("BufFilePre", {
    group = group,
    buffer = buf,
    callback = function()
      local client = M.client(buf)
      if not client then
        return
      end
      vim.lsp.codelens.clear(client.id, buf)
      vim.lsp.buf_detach_client(buf, client.id)
      -- Not at BufFilePost, which does not come if the name is refused.
      vim.schedule(function()
        if vim.api.nvim_buf_is_loaded(buf) and vim.bo[buf].filetype == "liffig" then
          name_if_unnamed(buf)
          vim.lsp.buf_attach_client(buf, client.id)
        end
      end)
    end,
  })
end

---Asks the server about a buffer. A failure is shown to the user.
---@param buf integer
---@param method string
---@param params table all but the `uri`
---@param on_result fun(result: any)
function M.request(buf, method, params, on_result)
  local client = M.client(buf)
  if not client then
    return notify.error("no server is attached to this buffer. See :checkhealth liffig.")
  end
  client:request(method, vim.tbl_extend("error", params, { uri = vim.uri_from_bufnr(buf) }), function(err, result)
    if err then
      notify.error(err.message)
    else
      on_result(result)
    end
  end, buf)
end

---Where the cursor is in the buffer, if a window shows it.
---@param buf integer
---@return lsp.Position?
function M.position(buf)
  local client = M.client(buf)
  local window = vim.api.nvim_get_current_buf() == buf and vim.api.nvim_get_current_win() or vim.fn.bufwinid(buf)
  return client and window ~= -1 and vim.lsp.util.make_position_params(window, client.offset_encoding).position or nil
end

---@return integer[]
function M.program_buffers()
  return vim.tbl_filter(function(buf)
    return vim.api.nvim_buf_is_loaded(buf) and vim.bo[buf].filetype == "liffig"
  end, vim.api.nvim_list_bufs())
end

function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = "liffig" })) do
    client:stop()
    if not vim.wait(STOP_DEADLINE_MS, client.rpc.is_closing) then
      client:stop(true)
    end
  end
  last_complaint = nil
  vim.lsp.config("liffig", {}) -- Drops the cached configuration, so that vim.g.liffig is read again.
  for _, buf in ipairs(M.program_buffers()) do
    vim.bo[buf].filetype = "liffig"
  end
end

return M
