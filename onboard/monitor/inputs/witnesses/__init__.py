"""Each finds one kind of fault in a device that goes on talking. Every limit here is our own judgement."""
