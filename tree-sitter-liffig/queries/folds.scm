[(block) (triple) (definition) (axiom) (lemma) (comment)] @fold
