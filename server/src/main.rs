/// Each keystroke builds and walks a whole program, and this keeps its nodes close together: half the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_arena_reserve`, which the bindings do not name.
const ARENA_RESERVE: libmimalloc_sys::mi_option_t = 23;
const ARENA_KIBIBYTES: std::ffi::c_long = 64 << 10;

fn main() -> std::process::ExitCode {
    // The default reserves a gibibyte of address space, which under `ulimit -v` leaves none for the threads.
    // SAFETY: setting an option races only with other threads, and there are none yet.
    unsafe { libmimalloc_sys::mi_option_set(ARENA_RESERVE, ARENA_KIBIBYTES) };
    liffig::cli::main()
}
