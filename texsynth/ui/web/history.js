// Back should leave a page, not undo one slider move, so a page's new address takes the place of its old one.
window.texsynthPushState ??= history.pushState.bind(history);
history.pushState = (state, title, address) => {
  const isSamePage = new URL(address, location.href).pathname === location.pathname;
  if (isSamePage) history.replaceState(state, title, address);
  else window.texsynthPushState(state, title, address);
};
