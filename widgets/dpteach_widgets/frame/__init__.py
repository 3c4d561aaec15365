"""What every lab shares. Data flows settings → solver steps → figures → screen."""
