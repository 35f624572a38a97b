//! What can be made of a program: a run, C, a matrix and a graph.
