-- From the repository root: nvim --clean --headless -l tests/editors/neovim/main.lua [PART OF A TEST'S NAME]

package.path = "tests/editors/neovim/?.lua;" .. package.path
local harness = require("harness")
for _, file in ipairs(vim.fn.glob("tests/editors/neovim/*_test.lua", true, true)) do
  dofile(file)
end

local passed, failed = 0, 0
for _, test in ipairs(harness.tests) do
  if test.name:find(arg[1] or "", 1, true) then
    local editor = harness.new_editor()
    local ok, why_not = xpcall(function()
      test.body(editor)
      harness.equal(editor.channel and editor:get("vim.v.errmsg") or "", "")
    end, debug.traceback)
    editor:stop()
    io.write(ok and "ok   " or "FAIL ", test.name, "\n", ok and "" or why_not .. "\n")
    passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
  end
end
io.write(("%d passed, %d failed\n"):format(passed, failed))
os.exit(failed == 0 and passed > 0 and 0 or 1)
