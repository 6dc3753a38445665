// The back end of the playground that `lastmile serve` offers.
export const WHERE = "Formulas and files are checked by this server.";

async function call(route, body) {
  const token = document.getElementById("token").value.trim();
  // The page's own words are English, whatever the browser prefers.
  const headers = { "Content-Type": "application/json", "Accept-Language": "en" };
  if (token) headers.Authorization = `Bearer ${token}`;
  const response = await fetch(route, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body) })
    .catch(() => { throw new Error("The server cannot be reached"); });
  if (response.status === 401) {
    document.getElementById("token-field").hidden = false;
    throw new Error("Enter a valid access token");
  }
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.message);
  return answer;
}

export const listLanguages = () => call("v1/languages");
export const repair = (request) => call("v1/repair", request);
export const checkFiles = (request) => call("v1/files:check", request);

document.getElementById("openapi").hidden = false;
