<shelf xmlns="urn:example:shelf"><lamp/></shelf>
