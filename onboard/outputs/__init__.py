"""Where alerts go beside the screen: a buzzer with its button, and a plotter."""
