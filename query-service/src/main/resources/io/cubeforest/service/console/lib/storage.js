// A browser may forbid storage. What is kept then lasts as long as the page.
function keeper(area) {
  const kept = new Map();
  const attempt = (action) => {
    try {
      return action(window[area]);
    } catch {
      return null;
    }
  };
  return {
    get: (key) => kept.get(key) ?? attempt((storage) => storage.getItem(`cubeforest.${key}`)),
    set(key, value) {
      kept.set(key, value);
      attempt((storage) => storage.setItem(`cubeforest.${key}`, value));
    },
  };
}

export const thisTab = keeper('sessionStorage');
export const thisBrowser = keeper('localStorage');
