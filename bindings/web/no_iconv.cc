// JavaScript gives us UTF-8, and so do the packs. These keep the C library's tables of other
// encodings, a tenth of the download, from being linked.
#include <iconv.h>

#include <cstddef>

iconv_t iconv_open(const char* /*to*/, const char* /*from*/) {
  return reinterpret_cast<iconv_t>(-1);
}

size_t iconv(iconv_t /*converter*/, char** /*in*/, size_t* /*left*/, char** /*out*/,
             size_t* /*room*/) {
  return -1;
}

int iconv_close(iconv_t /*converter*/) { return 0; }
