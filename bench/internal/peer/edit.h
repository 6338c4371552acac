// The C face of edit.cpp.
#ifdef __cplusplus
extern "C" {
#endif

enum { PUGI_SET, PUGI_INSERT, PUGI_REMOVE };

// Returns a static string that describes an error, or NULL.
const char *pugi_edit(const char *from, const char *to, int action, const char *xpath, const char *value);

#ifdef __cplusplus
}
#endif
