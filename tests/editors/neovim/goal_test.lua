local t = require("harness")

local GOAL = "table.concat(vim.fn.getbufline('liffig://goal', 1, '$'), '\\n')"
local IS_DIM = [[
  #vim.api.nvim_buf_get_extmarks(vim.fn.bufnr("liffig://goal"), -1, 0, -1, { type = "highlight" }) > 0
]]

---Sends keys as a terminal would, so that moving the cursor has its events.
---@param editor Editor
---@param keys string
local function press(editor, keys)
  vim.rpcrequest(editor.channel, "nvim_input", keys)
end

---@param editor Editor
local function open_flag(editor)
  vim.fn.writefile(vim.fn.readfile("tests/editors/flag.liffig"), editor.home .. "/flag.liffig")
  editor:start({ file = "flag.liffig" })
  editor:command("set columns=160")
  editor:await_status("✗ 5/6 proved, 1 false")
end

t.test("the goal follows the cursor and the edits, and draws a failing array", function(editor)
  open_flag(editor)
  editor:command("Liffig goal")
  editor:comes_to_contain(GOAL, "Put the cursor on a triple")
  t.equal(editor:get("vim.bo.filetype"), "liffig")

  press(editor, "14G$")
  editor:comes_to_contain(GOAL, "Known after ++s:")
  editor:comes_to_contain(GOAL, "✓ {B} a[s] = 1; ++s {A}")
  press(editor, "j")
  editor:comes_to_contain(GOAL, "✗ a[t..n) = 2")
  for _, part in ipairs({ "✓ a[0..f) = 0", "Before: n = 2", "a │ 2 │", "↑" }) do
    editor:comes_to_contain(GOAL, part)
  end
  local colour = [[
    return vim.api.nvim_buf_call(vim.fn.bufnr("liffig://goal"), function()
      return vim.fn.synIDattr(vim.fn.synID(1, 1, 0), "name")
    end)
  ]]
  t.equal(editor:lua(colour), "LiffigFalse")

  press(editor, "0f;a ...;")
  editor:comes_to_contain(GOAL, "For A, still to be established:\n  ? a[t..n) = 2")
  press(editor, "<BS><BS><BS><BS>swap(a, s, t);<Esc>")
  editor:comes_to_contain(GOAL, "✓ a[t..n) = 2")
  editor:becomes(GOAL .. ":find('✗') == nil", true)

  editor:command("Liffig goal")
  t.equal(editor:get("vim.fn.winnr('$')"), 1)
end)

t.test("the goal is grey from an edit until that is checked, and goes with its server", function(editor)
  open_flag(editor)
  editor:command("14 | Liffig goal")
  editor:comes_to_contain(GOAL, "✓ s <= t")
  editor:lua(([[
    vim.api.nvim_create_autocmd("User", { pattern = "LiffigStatus", once = true, callback = function()
      _G.was_dim = %s
    end })
  ]]):format(IS_DIM))
  editor:command("14s/++s/s := s+2/")
  editor:comes_to_contain(GOAL, "✗ s <= t")
  t.equal({ editor:get("_G.was_dim"), editor:get(IS_DIM) }, { true, false })
  editor:lua("vim.lsp.stop_client(vim.lsp.get_clients())")
  editor:becomes(GOAL, "No Liffig program is being checked here.")
end)

t.test("the goal follows into another program, in triple form, and waits for the solver", function(editor)
  local program = { "var x, y: real", "S: x*x + y*y <= 1", "H: x > 5 & 2*x*y <= 1", "{S} skip {H}" }
  vim.fn.writefile(program, editor.home .. "/circle.liffig")
  open_flag(editor)
  editor:command("Liffig goal")
  press(editor, ":edit circle.liffig<CR>G")
  editor:comes_to_contain(GOAL, "✗ x > 5")
  editor:comes_to_contain(GOAL, "✓ 2*x*y <= 1")
end)

t.test("quitting the program's window does not leave the goal behind", function(editor)
  open_flag(editor)
  editor:command("Liffig goal")
  editor:comes_to_contain(GOAL, "Put the cursor")
  vim.rpcnotify(editor.channel, "nvim_input", ":quit<CR>")
  t.eventually(function()
    assert(vim.fn.jobwait({ editor.channel }, 0)[1] ~= -1, "Neovim is still running")
  end)
  editor.channel = nil
end)

t.test("a cross says why, in the sign column and in the matrix", function(editor)
  open_flag(editor)
  press(editor, "15G")
  editor:becomes(t.CURSOR, { 15, 0 })
  editor:command("Liffig why")
  local float = "table.concat(vim.fn.getbufline(vim.fn.winbufnr(vim.b.lsp_floating_preview), 1, '$'), '\\n')"
  t.contains(editor:get(float), "✗ The triple from `B` to `A` does not establish `a[t..n) = 2`.\nBefore: ")
  editor:command("1 | Liffig why")
  editor:await_notice("no triple on this line")
  editor:command("Liffig matrix")
  local matrix = "table.concat(vim.fn.getbufline('liffig://matrix', 1, '$'), '\\n')"
  editor:comes_to_contain(matrix, "✗ B to A, line 15\n  The triple from B to A does not establish")
end)
