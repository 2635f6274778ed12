"""Load the add-in in LibreOffice, run callbacks, and print the commands that they ask for.

Arguments: soffice, a folder for its profile, the add-in, the callbacks. Needs python3-uno.
"""

import json
import subprocess
import sys
import time
import uuid
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

RECORDER = """Option VBASupport 1
Public Recorded As String
Public Function RunPython(command As String)
    Recorded = Recorded & command
End Function
"""
DRIVER = """
Public Function Press{0}() As String
    Recorded = ""
    {0} Nothing
    Press{0} = Recorded
End Function
"""


def connect(office, address):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    while office.poll() is None:
        try:
            context = resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
            return context.ServiceManager.createInstance("com.sun.star.frame.Desktop")
        except NoConnectException:
            time.sleep(0.1)
    sys.exit("LibreOffice did not start")


def commands(desktop, addin, callbacks):
    options = {"FilterName": "Calc MS Excel 2007 VBA XML", "MacroExecutionMode": 4}
    properties = tuple(PropertyValue(Name=name, Value=value) for name, value in options.items())
    book = desktop.loadComponentFromURL(Path(addin).as_uri(), "_blank", 0, properties)
    library = book.BasicLibraries.getByName("VBAProject")
    for beyond_libreoffice in ("Dictionary", "xlwings_udfs"):
        library.removeByName(beyond_libreoffice)
    library.replaceByName("xlwings", RECORDER + "".join(map(DRIVER.format, callbacks)))
    url = "vnd.sun.star.script:VBAProject.xlwings.Press{}?language=Basic&location=document"
    scripts = book.getScriptProvider()
    return [scripts.getScript(url.format(name)).invoke((), (), ())[0] for name in callbacks]


def main(soffice, profile, addin, *callbacks):
    address = f"pipe,name=furnxl{uuid.uuid4().hex};urp;"
    own_profile = f"-env:UserInstallation={Path(profile).as_uri()}"
    command = [soffice, own_profile, "--headless", "--norestore", f"--accept={address}"]
    office = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    print(json.dumps(commands(connect(office, address), addin, callbacks)))


if __name__ == "__main__":
    main(*sys.argv[1:])
