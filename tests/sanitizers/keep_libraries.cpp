// A sanitized program unloads no library. LeakSanitizer would take the memory that a graphics
// driver keeps in its globals for a leak, and ThreadSanitizer stops if a library that it ignores
// goes.
extern "C" int dlclose(void* /*library*/) { return 0; }
