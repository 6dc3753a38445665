# shellcheck shell=bash
# Builds the engine's libraries for WebAssembly, from Debian's sources. It needs setup.sh.

WEB_LIBRARIES=$ROOT/.venv/web-libraries

use_emscripten() {
  local prefix=$ROOT/.venv/emscripten
  from_conda_forge emscripten emscripten=3.1.58
  PATH=$prefix/bin:$PATH
  export CONDA_PREFIX=$prefix
  emcc --version >/dev/null
}

# debian_sources FOLDER PACKAGE...: unpacks each into FOLDER/PACKAGE, and leaves apt's own lists alone.
debian_sources() {
  local folder=$1 package
  shift
  mkdir -p "$folder/lists/partial" "$folder/parts"
  for file in /etc/apt/sources.list /etc/apt/sources.list.d/debian.sources; do
    [[ -f $file ]] || continue
    sed -E 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$file" >"$folder/parts/${file##*/}"
  done
  local apt=(apt-get -qq -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$folder/parts"
    -o "Dir::State::Lists=$folder/lists" -o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=
    -o APT::Sandbox::User=root)
  "${apt[@]}" update
  for package in "$@"; do
    (cd "$folder" && "${apt[@]}" source --download-only "$package" &&
      dpkg-source --no-check -x "$package"_*.dsc "$package" >/dev/null)
  done
}

# web_library FOLDER [CMAKE_FLAG...]
web_library() {
  local source=$1
  shift
  emcmake cmake -S "$source" -B "$source/web" -G Ninja --log-level=ERROR -Wno-dev \
    -DCMAKE_BUILD_TYPE=MinSizeRel -DCMAKE_CXX_STANDARD=20 -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_CXX_FLAGS=-w -DCMAKE_CXX_FLAGS_MINSIZEREL="-Oz -DNDEBUG" \
    -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF -DCMAKE_INSTALL_PREFIX="$WEB_LIBRARIES" "$@"
  ninja -C "$source/web" -j "$(nproc)" install >"$source/web/log" || { tail -n 30 "$source/web/log" && return 1; }
}

build_web_libraries() {
  [[ -f $WEB_LIBRARIES/installed ]] && return
  local sources=$WEB_LIBRARIES/sources
  rm -rf "$WEB_LIBRARIES"
  debian_sources "$sources" abseil protobuf re2 utf8proc
  # Debian strips these tables, and makes them again from its own copy of the Unicode data.
  (cd "$sources/re2" && PATH=/usr/bin:$PATH make -s REBUILD_TABLES=1 re2/unicode_casefold.cc re2/unicode_groups.cc re2/perl_groups.cc)
  web_library "$sources/utf8proc"
  web_library "$sources/re2" -DRE2_BUILD_TESTING=OFF
  # Its CMake files write none.
  printf 'Name: re2\nDescription: RE2\nVersion: 0\nCflags: -I%s\nLibs: %s\n' "$WEB_LIBRARIES/include" \
    "$WEB_LIBRARIES/lib/libre2.a" >"$WEB_LIBRARIES/lib/pkgconfig/re2.pc"
  web_library "$sources/abseil" -DABSL_PROPAGATE_CXX_STD=ON
  # Debian's patches link libatomic, which WebAssembly has no need of.
  sed -i -E 's/-Wl,--p[^;"]*|[^;"]*-latomic>?//g' "$WEB_LIBRARIES/lib/cmake/absl/abslTargets.cmake"
  web_library "$sources/protobuf" -Dprotobuf_BUILD_TESTS=OFF -Dprotobuf_BUILD_PROTOC_BINARIES=OFF \
    -Dprotobuf_WITH_ZLIB=OFF
  rm -rf "$sources"
  touch "$WEB_LIBRARIES/installed"
}

# Leaves the module, its languages and the static playground in build-web/dist.
build_web() (
  use_emscripten
  build_web_libraries
  # These are all headers, and the rest of the host's must stay out of sight.
  ln -sfn /usr/include/nlohmann "$WEB_LIBRARIES/include/nlohmann"
  ln -sfn /usr/include/boost "$WEB_LIBRARIES/include/boost"
  if [[ ! -f $ROOT/build-web/build.ninja ]]; then
    emcmake cmake -S "$ROOT" -B "$ROOT/build-web" -G Ninja \
      --log-level=WARNING -DLASTMILE_BINDING=web -DCMAKE_BUILD_TYPE=MinSizeRel -DCMAKE_FIND_ROOT_PATH="$WEB_LIBRARIES" -DCMAKE_PREFIX_PATH="$WEB_LIBRARIES" \
      -DEigen3_DIR=/usr/share/eigen3/cmake >&2 || return
  fi
  build web
)
