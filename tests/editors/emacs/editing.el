;;; editing.el --- The main job, in real Emacs with Eglot  -*- lexical-binding: t -*-

;; Run from the repository root, with `liffig' on PATH: see .ci/steps.

(require 'ert)
(require 'eglot)
(require 'liffig-mode)

(defconst liffig-test-program (expand-file-name "tests/editors/multiply.liffig"))

(defun liffig-test-await (condition)
  "Wait until CONDITION holds, and return its value."
  (let ((deadline (+ (float-time) 120)))
    (while (and (not (funcall condition)) (< (float-time) deadline))
      (accept-process-output nil 0.05))
    (should (funcall condition))))

(defun liffig-test-diagnostics ()
  "The line and code of each diagnostic that Flymake shows."
  ;; Idle timers, which do this for a user, never run in batch mode.
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (mapcar (lambda (diagnostic)
            (list (line-number-at-pos (flymake-diagnostic-beg diagnostic))
                  (plist-get (alist-get 'eglot-lsp-diag (flymake-diagnostic-data diagnostic)) :code)))
          (flymake-diagnostics)))

(defun liffig-test-await-diagnostics (expected)
  (liffig-test-await (lambda () (equal (liffig-test-diagnostics) expected))))

(defun liffig-test-find (text)
  "Put point at the start of the first TEXT, and return it."
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(defmacro liffig-test-with-program (&rest body)
  "Run BODY in a copy of the unfinished program."
  `(let* ((folder (make-temp-file "liffig" t))
          (file (expand-file-name "multiply.liffig" folder)))
     (copy-file liffig-test-program file)
     (unwind-protect (with-current-buffer (find-file file) ,@body)
       (delete-directory folder t))))

(ert-deftest liffig-highlights ()
  (liffig-test-with-program
   (font-lock-ensure)
   (pcase-dolist (`(,text ,face) '(("Multiplies" font-lock-comment-face) ("Step:" font-lock-type-face)
                                   ("goto" font-lock-keyword-face) ("even" font-lock-builtin-face) ("z :=" nil)))
     (should (eq (get-text-property (liffig-test-find text) 'face) face)))))

(ert-deftest liffig-fills-a-gap-and-renames-a-label ()
  (liffig-test-with-program
   (let ((eglot-sync-connect t)
         (eglot-connect-timeout 120)
         (eglot-confirm-server-initiated-edits nil))
     (apply #'eglot (eglot--guess-contact))
     (liffig-test-await-diagnostics '((9 "uncovered-guard")))

     (let ((last-nonmenu-event ?\r)
           (completing-read-function
            (lambda (_prompt _titles _predicate _match _initial _history preferred &rest _) preferred))
           (label (liffig-test-find "Step:")))
       (eglot-code-actions label (+ label 4) "quickfix" t))
     (liffig-test-find "   | odd(n) -> ...\n  fi")
     (liffig-test-await-diagnostics '((11 "hole")))

     (search-forward "...")
     (replace-match "z := z+a; --n; goto Loop")
     (liffig-test-await-diagnostics nil)

     (liffig-test-find "Step\n")
     (xref-find-definitions (xref-backend-identifier-at-point 'eglot))
     (should (looking-at "Step: "))

     (eglot-rename "Halve")
     (should (= (count-matches "Halve" (point-min) (point-max)) 2))
     (eglot-shutdown (eglot-current-server) nil 120))))

(let* ((results (ert-run-tests-batch))
       (failed (ert-stats-completed-unexpected results)))
  (princ (format "%d passed, %d failed\n" (ert-stats-completed-expected results) failed))
  (kill-emacs (min failed 1)))
