#pragma once

#include "app/user_interface.hpp"

namespace vdmeta {

/// The keys that every interface has: transport, and comparing. Returns whether the key was one.
bool take_transport_key(Player& player, const SDL_Keysym& key, bool is_down);

std::unique_ptr<UserInterface> make_player_interface(Player& player);

}  // namespace vdmeta
