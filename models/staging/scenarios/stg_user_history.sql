{{ with_known_end_uses(raw('user_history')) }}
