{{ with_known_end_uses(raw('user_recycling_rates'), also=['process_scrap']) }}
