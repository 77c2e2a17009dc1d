// A graphics driver keeps memory in its globals. Once it is unloaded, LeakSanitizer takes that for
// a leak, and cannot name the library. So a program under ASan unloads nothing.
extern "C" int dlclose(void* /*library*/) { return 0; }
