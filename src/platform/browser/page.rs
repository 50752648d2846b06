//! What `web/page.js` exports.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./page.js")]
extern "C" {
    pub fn canvas() -> web_sys::HtmlCanvasElement;
    pub fn address() -> String;
    #[wasm_bindgen(js_name = setAddress)]
    pub fn set_address(fragment: &str);
    #[wasm_bindgen(js_name = setTitle)]
    pub fn set_title(title: &str);
    #[wasm_bindgen(js_name = prefersStillness)]
    pub fn prefers_stillness() -> bool;
    #[wasm_bindgen(js_name = isApple)]
    pub fn is_apple() -> bool;
    #[wasm_bindgen(js_name = isHandheld)]
    pub fn is_handheld() -> bool;
    #[wasm_bindgen(js_name = refreshSeconds)]
    pub fn refresh_seconds() -> Option<f64>;
    #[wasm_bindgen(js_name = screenSize)]
    pub fn screen_size() -> Vec<u32>;
    #[wasm_bindgen(js_name = wantKeyboard)]
    pub fn want_keyboard(is_wanted: bool);
    #[wasm_bindgen(js_name = isTyping)]
    pub fn is_typing() -> bool;
    pub fn reveal();
    #[wasm_bindgen(js_name = hasLostContext)]
    pub fn has_lost_context() -> bool;
    #[wasm_bindgen(js_name = untilDrawable)]
    pub async fn until_drawable() -> JsValue;
    pub fn alert(text: &str);
    pub fn fail(cause: &str);
    #[wasm_bindgen(js_name = showClip)]
    pub fn show_clip(cause: &str);
    pub fn log(text: &str);
    pub fn copy(text: &str);
    pub fn pick();
    pub fn download(name: &str, bytes: &[u8]);
    pub async fn breathe();

    pub fn stored(name: &str) -> Option<String>;
    #[wasm_bindgen(js_name = storedNames)]
    pub fn stored_names() -> Vec<String>;
    /// Without a text it is removed. Returns whether that worked.
    pub fn store(name: &str, text: Option<&str>) -> bool;

    pub type Arrival;
    #[wasm_bindgen(js_name = takeArrival)]
    pub fn take_arrival() -> Option<Arrival>;
    #[wasm_bindgen(method, getter)]
    pub fn kind(this: &Arrival) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn text(this: &Arrival) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn bytes(this: &Arrival) -> Vec<u8>;
}
