// Loaded first into every Windows Node under Wine.
import './unix-links.js';
import './unix-streams.js';
