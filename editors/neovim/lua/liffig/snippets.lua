-- Neovim cannot apply snippet edits. So each one in a code action becomes a plain edit, and the action gets a
-- command that puts the cursor at the first tab stop. Doing it on the connection serves every picker.

local M = {}

---@param snippet string
---@return string text
---@return string? before_stop the text up to the tab stop that is visited first
function M.expand(snippet)
  local text, before_stop = "", nil
  local first_stop, open_stops, at = math.huge, 0, 1
  while at <= #snippet do
    local escaped = snippet:match("^\\([$}\\])", at)
    local bare, bare_end = snippet:match("^%$(%d+)()", at)
    local braced, mark, braced_end = snippet:match("^%${(%d+)([:}])()", at)
    local character = snippet:sub(at, at)
    if bare or braced then
      local number = tonumber(bare or braced)
      local order = number == 0 and math.huge or number
      if not before_stop or order < first_stop then
        before_stop, first_stop = text, order
      end
      open_stops = open_stops + (mark == ":" and 1 or 0)
      at = bare_end or braced_end
    elseif character == "}" and open_stops > 0 then
      open_stops, at = open_stops - 1, at + 1
    else
      text, at = text .. (escaped or character), at + (escaped and 2 or 1)
    end
  end
  return text, before_stop
end

---@param edits lsp.TextEdit[]
---@return lsp.TextEdit[]
local function in_text_order(edits)
  local sorted, index = {}, {}
  for number, edit in ipairs(edits) do
    sorted[number], index[edit] = edit, number
  end
  table.sort(sorted, function(left, right)
    local a, b = left.range.start, right.range.start
    if a.line ~= b.line then
      return a.line < b.line
    elseif a.character ~= b.character then
      return a.character < b.character
    end
    return index[left] < index[right]
  end)
  return sorted
end

---@param position lsp.Position
---@param text string
---@param encoding string
---@return lsp.Position
local function after_text(position, text, encoding)
  local lines = vim.split(text:gsub("\r\n?", "\n"), "\n")
  local last = vim.str_utfindex(lines[#lines], encoding)
  return { line = position.line + #lines - 1, character = #lines == 1 and position.character + last or last }
end

---Makes the edits plain.
---@param edits lsp.TextEdit[]
---@param encoding string
---@return lsp.Position? stop where the first tab stop is once they are applied
function M.make_plain(edits, encoding)
  local stop
  -- The end of the previous edit, in the old text and in the new.
  local old, new = { line = 0, character = 0 }, { line = 0, character = 0 }
  for _, edit in ipairs(in_text_order(edits)) do
    local from = edit.range.start
    local start = {
      line = new.line + from.line - old.line,
      character = from.line == old.line and new.character + from.character - old.character or from.character,
    }
    if edit.insertTextFormat == vim.lsp.protocol.InsertTextFormat.Snippet then
      local before_stop
      edit.newText, before_stop = M.expand(edit.newText)
      edit.insertTextFormat = nil
      stop = stop or before_stop and after_text(start, before_stop, encoding)
    end
    old, new = edit.range["end"], after_text(start, edit.newText, encoding)
  end
  return stop
end

---Neovim ends a line that is added after the last, and would add an empty one for the edit's own line end.
---@param change lsp.TextDocumentEdit
local function trim_appended_line(change)
  local line_count = vim.api.nvim_buf_line_count(vim.uri_to_bufnr(change.textDocument.uri))
  for _, edit in ipairs(change.edits) do
    if edit.range.start.line == line_count then
      edit.newText = edit.newText:gsub("\r?\n$", "")
    end
  end
end

---@param action lsp.CodeAction
---@param encoding string
local function adapt_action(action, encoding)
  for _, change in ipairs(vim.tbl_get(action, "edit", "documentChanges") or {}) do
    local stop = M.make_plain(change.edits, encoding)
    trim_appended_line(change)
    if stop and not action.command then
      local arguments = { change.textDocument.uri, stop, encoding }
      action.command = { title = action.title, command = "liffig.placeCursor", arguments = arguments }
    end
  end
end

---@param connection vim.lsp.rpc.PublicClient
---@return vim.lsp.rpc.PublicClient
function M.adapt(connection)
  local encoding = "utf-16"
  local on_result = {
    initialize = function(result)
      encoding = result.capabilities.positionEncoding or encoding
    end,
    ["textDocument/codeAction"] = function(actions)
      for _, action in ipairs(actions) do
        adapt_action(action, encoding)
      end
    end,
    ["codeAction/resolve"] = function(action)
      adapt_action(action, encoding)
    end,
  }
  local function request(method, params, callback, ...)
    return connection.request(method, params, function(err, result, ...)
      if on_result[method] and type(result) == "table" then
        on_result[method](result)
      end
      return callback(err, result, ...)
    end, ...)
  end
  return vim.tbl_extend("force", connection, { request = request })
end

---@param command lsp.Command
function M.place_cursor(command)
  local uri, position, encoding = unpack(command.arguments)
  require("liffig.cursor").move(vim.uri_to_bufnr(uri), position, encoding)
end

return M
