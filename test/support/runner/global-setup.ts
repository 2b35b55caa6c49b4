export { startWineSession as setup } from '../wine-session.js';
