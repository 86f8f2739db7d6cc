"""Small models whose shapes have closed forms."""

import subprocess
import sys
from pathlib import Path

import directrix
import pytest

# Millimetres, at map coordinates: a red block of 2 x 3 x 4 m, a column of radius 0.5 m and height 6 m, and the block
# again, mirrored and doubled in size.
WORKS = """
#1=IFCPROJECT('project',$,'Works',$,$,$,$,(#4),#2);
#2=IFCUNITASSIGNMENT((#3));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#6,$);
#5=IFCCARTESIANPOINT((0.,0.,0.));
#6=IFCAXIS2PLACEMENT3D(#5,$,$);
#7=IFCDIRECTION((0.,0.,1.));
#8=IFCCARTESIANPOINT((500000000.,5400000000.,100000.));
#9=IFCAXIS2PLACEMENT3D(#8,$,$);
#10=IFCLOCALPLACEMENT($,#9);
#11=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2000.,3000.);
#12=IFCEXTRUDEDAREASOLID(#11,#6,#7,4000.);
#13=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#12));
#14=IFCPRODUCTDEFINITIONSHAPE($,$,(#13));
#15=IFCFOOTING('block',$,'St\\X2\\00FC\\X0\\tze',$,$,#10,#14,$,$);
#16=IFCCOLOURRGB($,1.,0.,0.);
#17=IFCSURFACESTYLESHADING(#16,0.);
#18=IFCSURFACESTYLE($,.BOTH.,(#17));
#19=IFCSTYLEDITEM(#12,(#18),$);
#21=IFCCIRCLEPROFILEDEF(.AREA.,$,$,500.);
#22=IFCEXTRUDEDAREASOLID(#21,#6,#7,6000.);
#23=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',(#22));
#24=IFCPRODUCTDEFINITIONSHAPE($,$,(#23));
#25=IFCCOLUMN('column',$,$,$,$,#10,#24,$,$);
#30=IFCREPRESENTATIONMAP(#6,#13);
#31=IFCDIRECTION((-1.,0.,0.));
#32=IFCDIRECTION((0.,1.,0.));
#33=IFCCARTESIANTRANSFORMATIONOPERATOR3D(#31,#32,#5,2.,#7);
#34=IFCMAPPEDITEM(#30,#33);
#35=IFCSHAPEREPRESENTATION(#4,'Body','MappedRepresentation',(#34));
#36=IFCPRODUCTDEFINITIONSHAPE($,$,(#35));
#37=IFCWALL('mirrored',$,$,$,$,#10,#36,$,$);
"""


@pytest.fixture
def text():
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));"
    return f"ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;{WORKS}ENDSEC;\nEND-ISO-10303-21;\n"


@pytest.fixture
def works(text):
    return directrix.open(text.encode())


@pytest.fixture
def damaged(text):
    """The column's radius is negative."""
    return directrix.open(text.replace("$,$,500.)", "$,$,-500.)").encode())


@pytest.fixture(scope="session")
def sample_path():
    return Path(__file__).parents[2] / "assets" / "viaduct.ifc"


@pytest.fixture(scope="session")
def sample(sample_path):
    return directrix.open(sample_path)


@pytest.fixture(scope="session")
def command():
    """Runs the `directrix` that the wheel installed."""

    def run(*words):
        program = Path(sys.executable).with_name("directrix")
        return subprocess.run([program, *words], capture_output=True, text=True, check=False)

    return run


@pytest.fixture(scope="session")
def long_road(command, tmp_path_factory):
    path = tmp_path_factory.mktemp("road") / "road.ifc"
    assert command("generate", "road", "--kilometres", "50", "-o", path).returncode == 0
    return path
