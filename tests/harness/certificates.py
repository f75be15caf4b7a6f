"""Certificates from an authority of the user's own, made without treesolve."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa

PEM = serialization.Encoding.PEM
DAY = 86400


class Party:
    """A key and its certificate, signed by `issuer` or else by itself."""

    def __init__(
        self,
        common_name: str,
        issuer: "Party | None" = None,
        *,
        signs: bool = False,
        dns_names: Sequence[str] = (),
        seconds: tuple[float, float] = (-DAY, DAY),
        use_rsa: bool = False,
    ) -> None:
        self.key = (
            rsa.generate_private_key(65537, 2048)
            if use_rsa
            else ec.generate_private_key(ec.SECP256R1())
        )
        self.subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])
        now = datetime.datetime.now(datetime.UTC)
        start, end = (now + datetime.timedelta(seconds=offset) for offset in seconds)
        signer = issuer or self
        draft = x509.CertificateBuilder(
            signer.subject,
            self.subject,
            self.key.public_key(),
            x509.random_serial_number(),
            start.replace(tzinfo=None),
            end.replace(tzinfo=None),
        ).add_extension(x509.BasicConstraints(signs or not issuer, None), critical=True)
        if dns_names:
            names = x509.SubjectAlternativeName([x509.DNSName(name) for name in dns_names])
            draft = draft.add_extension(names, critical=False)
        pem = draft.sign(signer.key, hashes.SHA256()).public_bytes(PEM)
        self.root = issuer.root if issuer else pem
        self.chain = pem + issuer.chain if issuer else b""

    def key_pem(self) -> bytes:
        plain = serialization.NoEncryption()
        return self.key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, plain)

    def write(self, folder: Path, trusts: "Party | None" = None) -> Path:
        """Makes a folder for --tls."""
        (folder / "ca.pem").write_bytes((trusts or self).root)
        (folder / "cert.pem").write_bytes(self.chain)
        (folder / "key.pem").touch(0o600)
        (folder / "key.pem").write_bytes(self.key_pem())
        return folder
