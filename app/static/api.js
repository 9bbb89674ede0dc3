// Requests to the service. When one needs an API key, the user is asked, and it is sent again.

const dialog = document.getElementById("key-dialog");
let question = null; // shared, so that several refused requests ask only once

export class ApiError extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }

  get mayPass() {
    return this.status === 0 || this.status >= 500;
  }
}

export async function request(path, options = {}) {
  for (;;) {
    const key = sessionStorage.getItem("key");
    const headers = key ? { Authorization: `Bearer ${key}` } : {};
    const response = await fetch(path, { ...options, headers }).catch(() => {
      throw new ApiError(0, "The server is not answering.");
    });
    if (response.ok) return response;
    if (response.status === 401 && (await askForKey(key))) continue;
    const problem = await response.json().catch(() => ({ detail: response.statusText }));
    throw new ApiError(response.status, problem.detail);
  }
}

function askForKey(refused) {
  if (sessionStorage.getItem("key") !== refused) return true;
  question ??= new Promise((resolve) => {
    document.getElementById("key-refused").hidden = !refused;
    dialog.returnValue = "";
    dialog.onclose = () => {
      const isGiven = dialog.returnValue === "given";
      if (isGiven) sessionStorage.setItem("key", document.getElementById("key").value.trim());
      question = null;
      resolve(isGiven);
    };
    dialog.showModal();
  });
  return question;
}
