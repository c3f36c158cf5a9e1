// Plotly, loaded when first needed.

let loading = null;

export function plotly() {
  loading ??= new Promise((resolve, reject) => {
    // As it loads, Plotly adds a style sheet for maps, which the content policy forbids and nothing here needs.
    const { head } = document;
    head.appendChild = (node) => (
      head.append(node.tagName === "STYLE" && node.textContent ? "" : node),
      node
    );
    const script = Object.assign(document.createElement("script"), { src: "/static/plotly.js" });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => reject(new Error("plotly.js"));
    head.append(script);
  })
    .catch((error) => {
      loading = null;
      throw error;
    })
    .finally(() => delete document.head.appendChild);
  return loading;
}
