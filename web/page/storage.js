// The copy of a tab's work that outlasts a reload.
//
// Its parts are in IndexedDB, which has room for a CAD file. The tab's own storage holds only the name of
// one copy for each link that it has shown, so no other tab or link ever sees or replaces that copy.

const STORE = "copies";
const PART_NAMES = /** @type {const} */ (["file", "edits", "workspace"]);
/** A browser may put a tab to sleep for days. A copy that no open tab holds is removed after this long. */
const LIFE_OF_A_COPY = 7 * 24 * 60 * 60 * 1000;

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
function result(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** A link can be many megabytes long, so its length and its 32-bit FNV-1a hash stand for it. @param {string} link */
function digest(link) {
  let hash = 0x811c9dc5;
  for (let index = 0; index < link.length; index++) hash = Math.imul(hash ^ link.charCodeAt(index), 0x01000193);
  return `${link.length} ${hash}`;
}

/** Holds a copy's name for as long as this page lives, unless another page holds it. @param {string} name */
function claim(name) {
  // A page without https has no locks, and cannot tell a duplicated tab from a reloaded one.
  if (!navigator.locks) return Promise.resolve(true);
  return new Promise((resolve) => {
    const hold = (/** @type {Lock | null} */ lock) => {
      resolve(lock !== null);
      return lock && new Promise(() => {});
    };
    navigator.locks.request(name, { ifAvailable: true }, hold).catch(() => resolve(true));
  });
}

class TabCopy {
  /** What the tab last kept of this link, if it should go on from there. @type {Parts | undefined} */
  kept;
  /** Whether that copy lacks later work, which could not be stored. */
  isStale = false;
  /** Whether the user followed the link anew, and gets the kept work in its place. */
  isUnasked = false;
  hasUnsavedWork = false;
  /** Ends when all that was given to `keep` has been stored or has failed. */
  settled = Promise.resolve();
  /** The parts that are not yet known to be stored. @type {Partial<Parts>} */
  #unstored = {};
  /** @type {IDBDatabase | undefined} */
  #database;
  #name = "";
  #key = "";

  get isStored() {
    return Object.keys(this.#unstored).length === 0;
  }

  /** Whether the copy of another link that this tab has shown holds unsaved work. */
  get hasUnsavedWorkElsewhere() {
    return this.#database !== undefined && Object.keys(sessionStorage).some((key) => key.endsWith(" unsaved") && key !== `${this.#key} unsaved`);
  }

  /** @param {string} address */
  async open(address) {
    this.#key = `sinuate ${digest(address)}`;
    const opening = indexedDB.open("sinuate");
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    const database = await result(opening);

    const former = sessionStorage.getItem(this.#key) ?? "";
    const store = database.transaction(STORE).objectStore(STORE);
    const [note, file, edits, workspace] = await Promise.all(["note", ...PART_NAMES].map((part) => result(store.get([former, part]))));
    // Following a link anew shows what it holds, unless that would drop unsaved work.
    const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    const isReload = arrival?.type !== "navigate" && sessionStorage.getItem("sinuate shown") === this.#key;
    if (file && (isReload || note.hasUnsavedWork)) this.kept = { file, edits, workspace };
    this.isUnasked = this.kept !== undefined && !isReload;
    this.isStale = sessionStorage.getItem(`${this.#key} stale`) !== null;

    const fresh = crypto.getRandomValues(new Uint32Array(4)).join("-");
    this.#name = former && (await claim(former)) ? former : fresh;
    if (this.#name === fresh) await claim(fresh);
    sessionStorage.setItem("sinuate shown", this.#key);
    this.#database = database;
    this.#removeOldCopies(database).catch(() => {});
  }

  /** Stores the parts that have changed, all or none. @param {Partial<Parts>} parts @param {boolean} hasUnsavedWork */
  keep(parts, hasUnsavedWork) {
    this.hasUnsavedWork = hasUnsavedWork;
    const written = this.#write({ ...Object.assign(this.#unstored, parts) });
    this.settled = written.catch(() => {});
    return written;
  }

  /** Lets the next load start from the link. */
  forget() {
    sessionStorage.removeItem(this.#key);
    sessionStorage.removeItem(`${this.#key} unsaved`);
  }

  /** The edited scene in the copy, if there is one. @returns {Promise<Bytes | undefined>} */
  async edits() {
    return this.#database && result(this.#database.transaction(STORE).objectStore(STORE).get([sessionStorage.getItem(this.#key) ?? "", "edits"]));
  }

  /** @param {Partial<Parts>} parts */
  async #write(parts) {
    if (!this.#database) throw new Error("it gives this page no storage");
    try {
      const transaction = this.#database.transaction(STORE, "readwrite");
      const note = { time: Date.now(), hasUnsavedWork: this.hasUnsavedWork };
      for (const [part, value] of Object.entries({ ...parts, note })) transaction.objectStore(STORE).put(value, [this.#name, part]);
      // Without this, a reload before the next turn of the event loop would undo the writing.
      transaction.commit();
      await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
    } catch (error) {
      sessionStorage.setItem(`${this.#key} stale`, "");
      throw error;
    }
    sessionStorage.setItem(this.#key, this.#name);
    sessionStorage.removeItem(`${this.#key} stale`);
    if (this.hasUnsavedWork) sessionStorage.setItem(`${this.#key} unsaved`, "");
    else sessionStorage.removeItem(`${this.#key} unsaved`);
    PART_NAMES.filter((part) => this.#unstored[part] === parts[part]).forEach((part) => delete this.#unstored[part]);
  }

  /** @param {IDBDatabase} database */
  async #removeOldCopies(database) {
    const held = [this.#name, ...((await navigator.locks?.query())?.held ?? []).map((lock) => lock.name)];
    const store = database.transaction(STORE, "readwrite").objectStore(STORE);
    for (const [name, part] of /** @type {string[][]} */ (await result(store.getAllKeys()))) {
      if (part === "note" && !held.includes(name) && Date.now() - (await result(store.get([name, part]))).time > LIFE_OF_A_COPY) {
        store.delete(IDBKeyRange.bound([name], [name, []]));
      }
    }
  }
}

/** Whether this browser's user has closed the hint for newcomers. Without storage, it shows every time. */
const hint = {
  get isClosed() {
    try {
      return localStorage.getItem("sinuate hint") === "closed";
    } catch {
      return false;
    }
  },
  close() {
    try {
      localStorage.setItem("sinuate hint", "closed");
    } catch {
      // The viewer still remembers it until the next load.
    }
  },
};
