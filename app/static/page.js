// The page shows the job whose id follows the # in the address, or else takes a new file.

import { followJob, leaveJob } from "./board/job.js";
import { byId, option, reporting, showErrors } from "./dom.js";
import "./intake/form.js";
import { showRecent } from "./intake/recent.js";
import { OBJECTIVES } from "./words.js";

async function route() {
  const id = location.hash.slice(1);
  showErrors([]);
  leaveJob();
  byId("intake").hidden = Boolean(id);
  scrollTo(0, 0);
  await (id ? followJob(id) : showRecent());
}

for (const select of document.querySelectorAll(".objectives")) {
  select.append(...Object.entries(OBJECTIVES).map(([name, { aim }]) => option(name, aim)));
}
byId("objective").value = "makespan";
window.onhashchange = reporting(route);
window.onhashchange();
