//! A build checks only the bodies of the library that it reaches. This checks them all.

use super::{Options, messages_with};

#[test]
fn every_definition_of_the_library_is_well_typed() {
    let options = Options {
        checks_library: true,
        ..Options::default()
    };
    let modules = options.library.public_modules();
    assert!(modules.iter().any(|module| module == "Data.Map"));
    let mut source = String::new();
    for module in modules {
        source += &format!("import qualified {module}\n");
    }
    source += "main = Prelude.return ()\n";
    let messages = messages_with(source.as_bytes(), &options);
    assert!(messages.is_empty(), "{messages}");
}
