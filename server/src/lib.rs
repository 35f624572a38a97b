//! All input and output: the command line, the protocol and the solver process.
