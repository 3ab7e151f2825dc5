"""The forms for a service's streams, truck types, depots and tips, each in a dialog."""
