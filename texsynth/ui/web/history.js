// Back should leave a page, not undo one slider move, so a page's new address takes the place of its old one.
window.texsynthPushState ??= history.pushState.bind(history);
history.pushState = (state, title, address) => {
  if (new URL(address, location.href).pathname === location.pathname) return history.replaceState(state, title, address);
  // A busy browser gets a new page's settings before its path, and has then written them over the old page's.
  if (window.texsynthLeftAt?.pathname === location.pathname) history.replaceState(state, title, window.texsynthLeftAt);
  window.texsynthLeftAt = null;
  window.texsynthPushState(state, title, address);
};
window.texsynthNoteAddress ??= () => (window.texsynthLeftAt = new URL(location.href));
for (const type of ["click", "keydown", "change", "drop"]) addEventListener(type, window.texsynthNoteAddress, true);

// Streamlit's own page links can't name a stop of the course, and any other link would begin a new session.
window.texsynthOpenStop ??= (event) => {
  const link = event.target.closest?.('a[href^="learn#"]');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  history.pushState({}, "", link.href);
  dispatchEvent(new PopStateEvent("popstate"));
};
document.addEventListener("click", window.texsynthOpenStop, true);
