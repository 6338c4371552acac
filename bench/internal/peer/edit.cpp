#include "edit.h"

#include <cstring>
#include <pugixml.hpp>

const char *pugi_edit(const char *from, const char *to, int action, const char *xpath, const char *value) {
	pugi::xml_document document;
	if (auto parsed = document.load_file(from, pugi::parse_default | pugi::parse_ws_pcdata); !parsed) return parsed.description();
	pugi::xml_node node = document.select_node(xpath).node();
	if (!node) return "no node is selected";
	bool done = false;
	switch (action) {
	case PUGI_SET: done = node.text().set(value); break;
	case PUGI_INSERT: done = node.append_buffer(value, std::strlen(value)); break;
	case PUGI_REMOVE: done = node.parent().remove_child(node); break;
	}
	if (!done) return "the edit failed";
	return document.save_file(to, "", pugi::format_raw | pugi::format_no_declaration) ? nullptr : "the file was not written";
}
