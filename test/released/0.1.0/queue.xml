<shelf xmlns="urn:example:shelf"><queue>ida</queue></shelf>
