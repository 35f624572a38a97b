[(block) (triple) (definition) (axiom) (comment)] @fold
