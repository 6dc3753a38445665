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
    -DCMAKE_BUILD_TYPE=MinSizeRel -DCMAKE_CXX_STANDARD=20 -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_C_FLAGS=-w -DCMAKE_CXX_FLAGS=-w -DCMAKE_CXX_FLAGS_MINSIZEREL="-Oz -DNDEBUG" \
    -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF -DCMAKE_INSTALL_PREFIX="$WEB_LIBRARIES" "$@"
  ninja -C "$source/web" -j "$(nproc)" install >"$source/web/log" || { tail -n 30 "$source/web/log" && return 1; }
}

# describe_web_library PKG_CONFIG_NAME LIBRARY: for one whose own build writes no such file.
describe_web_library() {
  printf 'Name: %s\nDescription: %s\nVersion: 0\nCflags: -I%s\nLibs: %s\n' "$1" "$1" "$WEB_LIBRARIES/include" \
    "$WEB_LIBRARIES/lib/lib$2.a" >"$WEB_LIBRARIES/lib/pkgconfig/$1.pc"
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
  describe_web_library re2 re2
  web_library "$sources/abseil" -DABSL_PROPAGATE_CXX_STD=ON
  # Debian's patches link libatomic, which WebAssembly has no need of.
  sed -i -E 's/-Wl,--p[^;"]*|[^;"]*-latomic>?//g' "$WEB_LIBRARIES/lib/cmake/absl/abslTargets.cmake"
  web_library "$sources/protobuf" -Dprotobuf_BUILD_TESTS=OFF -Dprotobuf_BUILD_PROTOC_BINARIES=OFF \
    -Dprotobuf_WITH_ZLIB=OFF
  rm -rf "$sources"
  touch "$WEB_LIBRARIES/installed"
}

# Those that read and write files. They have a stamp of their own, so that they join the engine's without a rebuild.
build_web_file_libraries() {
  [[ -f $WEB_LIBRARIES/installed-for-files ]] && return
  local sources=$WEB_LIBRARIES/sources
  rm -rf "$sources"
  debian_sources "$sources" zlib libzip libdeflate expat libyaml
  # Its CMake files cannot build the static library alone.
  (cd "$sources/zlib" && CFLAGS="-Os -w" emconfigure ./configure --static --prefix="$WEB_LIBRARIES" && emmake make install) \
    >"$sources/log" 2>&1 || { tail -n 30 "$sources/log" && return 1; }
  web_library "$sources/libzip" -DCMAKE_FIND_ROOT_PATH="$WEB_LIBRARIES" -DCMAKE_PREFIX_PATH="$WEB_LIBRARIES" \
    -DENABLE_{COMMONCRYPTO,GNUTLS,MBEDTLS,OPENSSL,BZIP2,LZMA,ZSTD}=OFF -DBUILD_{TOOLS,REGRESS,EXAMPLES,DOC}=OFF
  # Debian's patches need the value that its own build gives this, and CMake's does not.
  sed -i 's/^#cmakedefine XML_DTD$/& 1/' "$sources/expat/expat/expat_config.h.cmake"
  web_library "$sources/expat/expat" -DEXPAT_{BUILD_TOOLS,BUILD_EXAMPLES,BUILD_TESTS,BUILD_DOCS,SHARED_LIBS}=OFF
  web_library "$sources/libyaml"
  describe_web_library yaml-0.1 yaml
  (cd "$sources/libdeflate" && emcc -O2 -w -I. -c lib/*.c && emar rcs "$WEB_LIBRARIES/lib/libdeflate.a" ./*.o &&
    cp libdeflate.h "$WEB_LIBRARIES/include")
  describe_web_library libdeflate deflate
  rm -rf "$sources"
  touch "$WEB_LIBRARIES/installed-for-files"
}

# Leaves the module, its languages and the static playground in build-web/dist.
build_web() (
  use_emscripten
  build_web_libraries
  build_web_file_libraries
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
