"""Listing, dispatch, recovery and schedules, with the command line and the site as fronts."""
