;;; liffig-mode.el --- Major mode for Liffig programs  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Highlighting and comments for `.liffig' files.  All else comes from the
;; language server, through Eglot:
;;
;;   (require 'liffig-mode)
;;   (add-hook 'liffig-mode-hook #'eglot-ensure)

;;; Code:

(defvar eglot-server-programs)

(defvar liffig-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (operator (string-to-list "+-%&|<=>'"))
      (modify-syntax-entry operator "." table))
    (modify-syntax-entry ?/ ". 124b" table)
    (modify-syntax-entry ?* ". 23" table)
    (modify-syntax-entry ?\n "> b" table)
    table))

;; Generated from tree-sitter-liffig/words.js, up to the next comment.
(defconst liffig--keywords
  '("if" "fi" "ﬁ" "goto" "return" "skip" "print" "decreases" "def" "axiom" "var" "const" "or" "and" "not"
    "mod" "forall" "exists" "in"))
(defconst liffig--builtins
  '("even" "odd" "abs" "min" "max" "sum" "product" "old" "swap"))
(defconst liffig--booleans
  '("true" "false"))
(defconst liffig--holes
  '("..." "…"))
;; End of what is generated.

(defconst liffig-font-lock-keywords
  (rx-let ((name (group (any alpha "_") (* (any alnum "_"))))
           (one-of (&rest words) (seq symbol-start (or words) symbol-end)))
    `((,(rx line-start (* blank) name (* blank) ":" (not "=")) 1 font-lock-type-face)
      (,(rx (one-of "goto") (+ blank) name) 1 font-lock-type-face)
      (,(rx "{" (* blank) name (* blank) "}") 1 font-lock-type-face)
      (,(rx line-start (* blank) (group "proc") (+ blank) name)
       (1 font-lock-keyword-face) (2 font-lock-function-name-face))
      (,(rx line-start (* blank) (group "lemma") (+ blank) (not (any ":=,[+\n"))) 1 font-lock-keyword-face)
      (,(regexp-opt liffig--keywords 'symbols) . font-lock-keyword-face)
      (,(regexp-opt liffig--builtins 'symbols) . font-lock-builtin-face)
      (,(regexp-opt liffig--booleans 'symbols) . font-lock-constant-face)
      (,(regexp-opt liffig--holes) . font-lock-warning-face))))

;;;###autoload
(define-derived-mode liffig-mode prog-mode "Liffig"
  "Major mode for Liffig programs."
  (setq-local font-lock-defaults '(liffig-font-lock-keywords)
              comment-start "// "
              comment-start-skip (rx (or "//" "/*") (* blank))
              indent-tabs-mode nil))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.liffig\\'" . liffig-mode))

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(liffig-mode "liffig" "lsp")))

(provide 'liffig-mode)
;;; liffig-mode.el ends here
