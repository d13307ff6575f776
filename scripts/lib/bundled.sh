# shellcheck shell=bash
# Builds the self-contained program, and packs things in dist/. Sourced after needs.sh.

# shellcheck disable=SC2154 # needs.sh sets target_dir.
# A folder of its own, so that ordinary builds and this one never undo each other.
bundled_dir=$target_dir/bundled
dist_dir=${SEWER_AUDIT_DIST:-$PWD/dist}

project_version() {
    sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml
}

# target_of SYSTEM: Rust's name for `linux` or `windows`.
target_of() {
    if [[ $1 == windows ]]; then echo x86_64-pc-windows-gnu; else rustc --print host-tuple; fi
}

# bundled_program SYSTEM: builds the program for `linux` or `windows`, and prints its path.
# The first build compiles GDAL and PROJ, and is slow.
bundled_program() (
    set -euo pipefail
    command -v cargo > /dev/null || fail "Rust is missing. Install it from https://rustup.rs"
    need_packages build-essential pkg-config cmake sqlite3 jq
    target=$(target_of "$1")
    program=$bundled_dir/$target/release/sewer-audit
    parts=$bundled_dir/$target/parts
    mkdir -p "$parts"
    compiler=c++
    link=(-L "native=$parts")

    if [[ $1 == windows ]]; then
        need_packages gcc-mingw-w64-x86-64-posix g++-mingw-w64-x86-64-posix
        rustup target add "$target" >&2 || fail "rustup cannot add the target $target, which the build needs"
        program+=.exe
        compiler=x86_64-w64-mingw32-g++-posix
        export CC_x86_64_pc_windows_gnu=x86_64-w64-mingw32-gcc-posix CXX_x86_64_pc_windows_gnu=$compiler
        export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_LINKER=$CC_x86_64_pc_windows_gnu
        # libpq's crate expects Microsoft's compiler, and its own threads would clash with MinGW's.
        export CFLAGS_x86_64_pc_windows_gnu="-D_cdecl=__cdecl -D_POSIX_THREAD_SAFE_FUNCTIONS"
        for call in self getspecific setspecific mutex_init mutex_lock mutex_unlock; do
            CFLAGS_x86_64_pc_windows_gnu+=" -Dpthread_$call=libpq_thread_$call"
        done
        echo '1 24 "scripts/packages/program.manifest"' | x86_64-w64-mingw32-windres --output "$parts/manifest.o"
        link+=(-C "link-arg=$parts/manifest.o")
        # As much stack as Linux gives.
        link+=(-C "link-arg=-Wl,--stack,8388608")
        for library in shell32 advapi32 ole32 oleaut32 wbemuuid ws2_32; do
            link+=(-C "link-arg=-l$library")
        done
    fi
    # Alone in a folder, the archive is found before the shared library, which users may not have.
    cp --update "$($compiler -print-file-name=libstdc++.a)" "$parts"

    CMAKE_TOOLCHAIN_FILE=$PWD/scripts/packages/$1.cmake cargo rustc --locked --release --features bundled \
        --bin sewer-audit --target "$target" --target-dir "$bundled_dir" -- "${link[@]}" >&2
    foreign=$(foreign_libraries "$1" "$program")
    [[ -z $foreign ]] || fail "the program still needs: $foreign"
    echo "$program"
)

# foreign_libraries SYSTEM PROGRAM: those that it needs, and that the system itself does not have.
foreign_libraries() {
    local objdump=objdump own='^(libc|libm|libgcc_s|ld-linux[-_a-z0-9]*)\.so'
    if [[ $1 == windows ]]; then
        objdump=x86_64-w64-mingw32-objdump
        own='^(api-ms-win-.*|advapi32|bcrypt|bcryptprimitives|kernel32|msvcrt|ntdll|ole32|oleaut32|secur32|shell32|user32|userenv|ws2_32)\.dll'
    fi
    $objdump -p "$2" | awk '/NEEDED|DLL Name:/ { print $NF }' | { grep -viE "$own" || true; }
}

# write_notices SYSTEM FOLDER: the licences of everything that is compiled in.
write_notices() {
    local target crate version manifest
    target=$(target_of "$1")
    mkdir -p "$2"
    cargo tree --locked --features bundled --target "$target" --edges normal --prefix none --format '{p} {l}' |
        grep -v '^sewer-audit ' | sed 's/ (\*)$//' | sort -u > "$2/crates.txt"
    cargo metadata --locked --features bundled --filter-platform "$target" --format-version 1 |
        jq --raw-output '.packages[] | [.name, .version, .manifest_path] | @tsv' |
        while IFS=$'\t' read -r crate version manifest; do
            grep -qF "$crate v$version " "$2/crates.txt" || continue
            find "$(dirname "$manifest")" -maxdepth 3 -type f \
                \( -iname 'licen[cs]e*' -o -iname 'copy[ir]*' -o -iname 'notice*' \) \
                -exec printf '\n==> %s <==\n' "$crate $version" \; -exec cat {} \;
        done > "$2/notices.txt"
    for notice in "$bundled_dir/$target"/release/build/proj-sys-*/out/share/doc/proj/COPYING; do
        cp "$notice" "$2/PROJ.txt"
    done
    if [[ $1 == windows ]]; then
        cp /usr/share/doc/mingw-w64-common/copyright "$2/MinGW.txt"
    fi
}

# zip_folder FOLDER NAME: packs it in dist/, and prints the zip's path.
zip_folder() {
    mkdir -p "$dist_dir"
    rm -f "$dist_dir/$2"
    (cd "$(dirname "$1")" && zip -qr "$dist_dir/$2" "$(basename "$1")" -x '*/__pycache__/*')
    echo "$dist_dir/$2"
}
