; What the audit assumes of the operations that SMT-LIB lacks. `docs/proofs.md` says the same in words.
; A section is used where the script has the symbol in its first line. @E is a sort of elements, @e and @A are the
; letters for it and for its arrays, and @0 and @1 are its zero and one.

;; $power!@ei@e!
; law: powers
(assert (forall ((b @E) (e Int)) (! (and
  (=> (= e 0) (= ($power!@ei@e! b e) @1))
  (=> (= e 1) (= ($power!@ei@e! b e) b))
  (=> (and (<= 0 e) (<= @0 b)) (<= @0 ($power!@ei@e! b e)))
  (=> (and (<= 0 e) (< @0 b)) (< @0 ($power!@ei@e! b e)))
  (=> (and (<= 0 e) (<= @1 b)) (<= @1 ($power!@ei@e! b e)))
  (=> (and (<= 0 e) (= b @1)) (= ($power!@ei@e! b e) @1)))
  :pattern (($power!@ei@e! b e)))))
(assert (forall ((b @E) (e Int) (c @E) (f Int)) (! (=> (<= 0 f) (and
  (=> (and (= c b) (= e (+ f 1))) (= ($power!@ei@e! b e) (* b ($power!@ei@e! c f))))
  (=> (and (= c (* b b)) (= e (* 2 f))) (= ($power!@ei@e! b e) ($power!@ei@e! c f)))
  (=> (and (= c (* b b)) (= e (+ (* 2 f) 1))) (= ($power!@ei@e! b e) (* b ($power!@ei@e! c f))))))
  :pattern (($power!@ei@e! b e) ($power!@ei@e! c f)))))

;; $permutation!@A@Aii
; law: counts
(declare-fun count@A ((Array Int @E) @E Int Int) Int)
(assert (forall ((a (Array Int @E)) (i Int) (v @E) (e @E) (l Int) (h Int)) (!
  (= (count@A (store a i v) e l h)
     (+ (count@A a e l h) (ite (<= l i h) (- (ite (= v e) 1 0) (ite (= (select a i) e) 1 0)) 0)))
  :pattern ((count@A (store a i v) e l h)))))
(define-fun same-counts@A ((a (Array Int @E)) (b (Array Int @E)) (l Int) (h Int) (m Int) (n Int)) Bool
  (forall ((e @E)) (! (= (count@A a e l h) (count@A b e m n)) :pattern ((count@A a e l h)) :pattern ((count@A b e m n)))))

;; $permutation!@A@Aiib!
; law: a permutation of a range
(assert (forall ((a (Array Int @E)) (b (Array Int @E)) (l Int) (h Int)) (!
  (= ($permutation!@A@Aiib! a b l h)
     (and (same-counts@A a b l h l h) (forall ((k Int)) (or (<= l k h) (= (select a k) (select b k))))))
  :pattern (($permutation!@A@Aiib! a b l h)))))
(assert (forall ((a (Array Int @E)) (b (Array Int @E)) (l Int) (h Int) (e @E) (m Int) (n Int)) (!
  (=> (and ($permutation!@A@Aiib! a b l h) (or (< h l) (and (<= m l) (<= h n))))
      (= (count@A a e m n) (count@A b e m n)))
  :pattern (($permutation!@A@Aiib! a b l h) (count@A a e m n))
  :pattern (($permutation!@A@Aiib! a b l h) (count@A b e m n)))))
(assert (forall ((a (Array Int @E)) (b (Array Int @E)) (l Int) (h Int) (k Int)) (!
  (=> (and ($permutation!@A@Aiib! a b l h) (<= l k h)) (exists ((j Int)) (and (<= l j h) (= (select a k) (select b j)))))
  :pattern (($permutation!@A@Aiib! a b l h) (select a k)))))

;; $permutation!@A@Aiiiib!
; law: two ranges with the same values
(assert (forall ((a (Array Int @E)) (b (Array Int @E)) (l Int) (h Int) (m Int) (n Int)) (!
  (= ($permutation!@A@Aiiiib! a b l h m n)
     (and (same-counts@A a b l h m n) (or (= (- h l) (- n m)) (and (< h l) (< n m)))))
  :pattern (($permutation!@A@Aiiiib! a b l h m n)))))

;; $permutation!@A@Ab!
; law: a permutation with no range. Counts are relative to one array of a family that differ in finitely many cells.
(declare-fun surplus@A ((Array Int @E) @E) Int)
(declare-fun family@A ((Array Int @E)) (Array Int @E))
(assert (forall ((a (Array Int @E)) (i Int) (v @E)) (! (= (family@A (store a i v)) (family@A a))
  :pattern ((family@A (store a i v))))))
(assert (forall ((a (Array Int @E)) (i Int) (v @E) (e @E)) (!
  (= (surplus@A (store a i v) e) (+ (surplus@A a e) (- (ite (= v e) 1 0) (ite (= (select a i) e) 1 0))))
  :pattern ((surplus@A (store a i v) e)))))
(assert (forall ((a (Array Int @E)) (b (Array Int @E))) (!
  (= ($permutation!@A@Ab! a b) (and (= (family@A a) (family@A b)) (forall ((e @E)) (= (surplus@A a e) (surplus@A b e)))))
  :pattern (($permutation!@A@Ab! a b)))))
